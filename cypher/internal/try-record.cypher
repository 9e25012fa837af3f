// Does to a record all that a run or a load does.
CREATE (record:StcRun)
SET record += $on_record
DELETE record
