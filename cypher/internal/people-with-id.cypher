// The people whose id is one of $values. An index on the id serves this.
MATCH (p:Person) WHERE p.id IN $values
RETURN collect([elementId(p), p.id]) AS people
