// For each property in a sample of nodes: how often it is held, its distinct values, and lists.
MATCH (a:Person) WITH a LIMIT $sample
WITH collect(a) AS nodes
RETURN size(nodes) AS sampled, COLLECT {
  UNWIND nodes AS a UNWIND keys(a) AS key
  WITH a, key, a[key] IS :: LIST<ANY> AS isList
  // A list of floats is an embedding, not a list of communities.
  WHERE NOT a[key] IS :: LIST<FLOAT>
  UNWIND [] + a[key] AS value
  WITH key, count(DISTINCT a) AS holders, count(DISTINCT value) AS values, max(isList) AS lists
  RETURN [key, holders, values, lists]
} AS properties
