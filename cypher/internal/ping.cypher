// Does nothing, and fails if the transaction has ended.
RETURN 1 AS one
