// Fails if the transaction has ended.
RETURN 1 AS one
