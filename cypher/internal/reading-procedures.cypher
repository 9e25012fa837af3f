// The procedures that declare that they only read.
SHOW PROCEDURES YIELD name, mode WHERE mode IN ['READ', 'DEFAULT']
RETURN collect(name) AS names
