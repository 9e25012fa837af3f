// Lists the derived ties that the same transaction makes.
CREATE (batch:StcDeriveBatch)
SET batch = $entries
