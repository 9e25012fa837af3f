// The smallest write, which brings in no new name. Like every try- query, it is rolled back.
CREATE ()
