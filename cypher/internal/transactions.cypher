// The transactions on this server that the user may see. Ours have a tag, and the status of one
// that waits for a lock names those that hold it.
SHOW TRANSACTIONS
YIELD transactionId, status, resourceInformation, metaData, username, clientAddress, startTime
RETURN transactionId AS id, status, resourceInformation AS resource, metaData['tag'] AS tag,
       metaData['app'] AS app, username AS user, clientAddress AS client,
       toString(startTime) AS started
