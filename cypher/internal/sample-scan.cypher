// The nodes at some $places among the first $most of a label.
MATCH (a:Person) WITH id(a) AS i LIMIT $most
WITH collect(i) AS found
RETURN [place IN $places WHERE place < size(found) | found[place]] AS nodes
