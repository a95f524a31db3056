-- The views that every .slt file reads.
CREATE TEMP VIEW quarries AS VALUES (1, 'Grimes', 'north', 40), (2, 'Spiennes', 'south', 16), (3, 'Rijckholt', 'south', NULL), (4, 'Krzemionki', NULL, 9) AS t(quarry, site, region, depth);
CREATE TEMP VIEW finds AS VALUES (1, 1, 'axe', 900, 2019), (2, 1, 'axe', 700, 2020), (3, 1, 'blade', 60, 2020), (4, 2, 'blade', 60, 2019), (5, 2, 'scraper', NULL, 2021), (6, 2, 'axe', 1100, 2021), (7, NULL, 'blade', 45, 2021), (8, 9, NULL, 300, 2019) AS t(id, quarry, kind, grams, year);
CREATE TEMP VIEW nest AS SELECT * FROM VALUES (1, array(1,2,3), map('a',1,'b',2), named_struct('x',1,'y',named_struct('z','q'))), (2, array(), map(), NULL), (3, NULL, NULL, named_struct('x',3,'y',NULL)) t(id, xs, m, s);
CREATE TEMP VIEW l AS VALUES (1, 1, 'a'), (1, 2, 'b'), (2, 1, NULL), (3, NULL, 'a'), (NULL, 3, 'c'), (NULL, NULL, NULL), (2, 1, NULL), (6, 0, 'z') t(a, b, s);
CREATE TEMP VIEW r AS VALUES (1, 1, 'a'), (1, 3, 'a'), (2, NULL, 'b'), (NULL, 1, NULL), (4, 4, 'c'), (3, 2, 'b'), (3, 2, 'b') t(c, d, u);
