// For each community node, in the order in which they are read for labeling: its element id, its
// name, its number of members, and the other values that a user may know it by.
MATCH (c:Community)
WITH c ORDER BY id(c)
RETURN collect([
  elementId(c), c.community_name,
  COUNT { MATCH (c)-[:MEMBER_OF]-(p:Person) RETURN DISTINCT p },
  [key IN ['id', 'name', 'title'] WHERE c[key] IS NOT NULL | c[key]] + elementId(c)
]) AS communities
