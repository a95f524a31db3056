-- The views that every .slt file reads.
CREATE TEMP VIEW quarries AS VALUES (1, 'Grimes', 'north', 40), (2, 'Spiennes', 'south', 16), (3, 'Rijckholt', 'south', NULL), (4, 'Krzemionki', NULL, 9) AS t(quarry, site, region, depth);
CREATE TEMP VIEW finds AS VALUES (1, 1, 'axe', 900, 2019), (2, 1, 'axe', 700, 2020), (3, 1, 'blade', 60, 2020), (4, 2, 'blade', 60, 2019), (5, 2, 'scraper', NULL, 2021), (6, 2, 'axe', 1100, 2021), (7, NULL, 'blade', 45, 2021), (8, 9, NULL, 300, 2019) AS t(id, quarry, kind, grams, year);
