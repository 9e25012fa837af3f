// The tags of our transactions that are running on this server.
SHOW TRANSACTIONS YIELD metaData WHERE metaData['app'] = 'stc-neo4j'
RETURN collect(metaData['tag']) AS tags
