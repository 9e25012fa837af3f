// Answered from the count store when there is one label.
MATCH (a:Person)
RETURN count(a) AS nodes
