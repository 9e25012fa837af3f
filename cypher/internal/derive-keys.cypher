// The properties of $nodes that hold text or whole numbers, with the number of distinct values.
UNWIND $nodes AS i
MATCH (a) WHERE id(a) = i
UNWIND keys(a) AS key
WITH key, a[key] AS value WHERE value IS :: STRING | INTEGER OR key = 'id'
WITH key, count(DISTINCT value) AS values
RETURN collect([key, values]) AS properties
