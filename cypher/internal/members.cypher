// The members of the communities in $centres, in either direction, selected or not.
UNWIND $centres AS i
MATCH (c) WHERE id(c) = i
MATCH (c)-[m:MEMBER_OF]-(a) WHERE id(m) % $parts = $part
WITH i, id(a) AS member LIMIT $limit
RETURN collect(i) AS communities, collect(member) AS members
