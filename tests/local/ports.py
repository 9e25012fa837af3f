import psutil


def listening(server):
    """The addresses and ports on which a local server accepts anything."""
    connections = psutil.Process(server.status().pid).net_connections()
    return {
        (connection.laddr.ip.removeprefix("::ffff:"), connection.laddr.port)
        for connection in connections
        if connection.status in (psutil.CONN_LISTEN, psutil.CONN_NONE)
    }
