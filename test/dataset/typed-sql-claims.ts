// Queries over the tables of static-truth.ts, each with its row type and any parameters.
type Claim = readonly [sql: string, row: string, parameters?: string];

const OPEN = "Record<string, unknown>";
const STAFF = "name: string; dept: string; salary: number; bonus: number | null";

const spelling: Claim[] = [
  ["SeLeCt NAME, Salary pay FrOm STAFF;", "{ NAME: string; pay: number }"],
  ["select\tname\r\n  -- it's FROM here\n from /* a /* nested */ 'note' */ staff -- end", "{ name: string }"],
  ["SELECT /*+ BROADCAST(staff) */ DISTINCT dept FROM staff", "{ dept: string }"],
  [
    `SELECT 'a, b FROM (' AS a, "it's" b, 'x''y' c, 'x\\'--' d, r'\\' e, '' f`,
    "Record<'a'|'b'|'c'|'d'|'e'|'f', string>",
  ],
  [
    "SELECT `Unit Price`, o.`unit price`*2 AS `a.b (c)`, firstname FROM `odd` o",
    "{ 'Unit Price': number; 'a.b (c)': number; firstname: string }",
  ],
  [
    "SELECT values, end, order, left, date, year, range, limit FROM odd WHERE values > 0 ORDER BY order DESC",
    "Record<'values'|'end'|'order'|'year'|'range'|'limit', number> & Record<'left'|'date', string>",
  ],
  [
    "SELECT CASE WHEN end > 1 THEN end ELSE (values + range) END AS from, 1 limit, 2 left FROM odd",
    "{ from: number; limit: number; left: number }",
  ],
  [
    "SELECT salary+1 a,salary>=1 b,(salary)c,-salary d,1e-3 e,.5 f,2L g,1. h FROM(staff)",
    "{ a: number; b: boolean; c: number; d: number; e: number; f: number; g: number; h: number }",
  ],
  ["TABLE depts", "{ dept: string; floor: number }"],
  ["(SELECT floor FROM depts) ORDER BY floor LIMIT 1 OFFSET 1", "{ floor: number }"],
];

const names: Claim[] = [
  ["SELECT * FROM staff", `{ ${STAFF} }`],
  ["SELECT s.*, 1 AS one FROM staff AS s", `{ ${STAFF}; one: number }`],
  ["SELECT * EXCEPT (bonus, dept) FROM staff", "{ name: string; salary: number }"],
  [
    "SELECT *, salary > 1 AS salary FROM staff",
    "{ name: string; dept: string; salary: boolean; bonus: number | null }",
  ],
  [
    "SELECT count(*), SUM(salary), max(s.name) FROM staff s",
    "{ 'count(1)': number; 'sum(salary)': number | null; 'max(name)': string | null }",
  ],
  [
    "SELECT CAST(salary AS STRING), bonus::string, (name) FROM staff",
    "{ salary: string; bonus: string | null; name: string }",
  ],
  ["SELECT name, salary + 1 FROM staff", "{ name: string; [other: string]: unknown }"],
  [
    "SELECT salary * 2 AS twice, twice + bonus AS more FROM staff ORDER BY more",
    "{ twice: number; more: number | null }",
  ],
  [
    "SELECT home.city, d.home.zip, stock.k, stock['k'] AS v, bigs[0] AS b FROM data d WHERE n = 1",
    "{ city: string; zip: bigint | null; k: bigint | null; v: bigint | null; b: bigint }",
  ],
  [
    "SELECT note, kind, at, price, tags, upper(note) AS loud FROM data",
    "{ note?: string; kind: 'a' | 'b'; at: Date; price: Decimal; tags: Set<string>; loud: string | null }",
  ],
];

const operators: Claim[] = [
  [
    "SELECT 1.5 a, 1.5BD b, true c, NULL d, DATE '2024-02-29' e, TIMESTAMP '2024-02-29 12:00' f, X'1F' g, INTERVAL 1 DAY h",
    "{ a: number; b: Decimal; c: boolean; d: null; e: string; f: Date; g: Uint8Array; h: string }",
  ],
  [
    "SELECT big + 1 a, big / 2 b, price * 1.5 c, big + price d, big + n e, big DIV 2 f, big & 1 g, someBig % 2 h FROM data",
    "{ a: bigint; b: number; c: Decimal; d: Decimal; e: unknown; f: bigint; g: bigint; h: bigint | null }",
  ],
  [
    "SELECT n BETWEEN 1 AND 2 a, someN NOT IN (1, 2) b, someN IS NOT NULL c, s NOT LIKE '1%' d, NOT flag OR someN > 1 e, someN <=> 1 f, n IN (1, NULL) g, someN IS DISTINCT FROM 4 h FROM data",
    "{ a: boolean; b: boolean | null; c: boolean; d: boolean; e: boolean | null; f: boolean; g: boolean | null; h: boolean }",
  ],
  [
    "SELECT s || ' ' || n a, note || s b, at + INTERVAL '1' HOUR - INTERVAL 2 DAYS c, day + 1 d FROM data",
    "{ a: string; b: string | null; c: Date; d: unknown }",
  ],
  [
    "SELECT CASE WHEN flag THEN 'y' ELSE 'n' END a, CASE n WHEN 1 THEN big END b, case when flag then case when n > 1 then price else 0 end else 1 end c, CASE WHEN flag THEN 1 ELSE s END d FROM data WHERE flag",
    "{ a: string; b: bigint | null; c: Decimal; d: unknown }",
  ],
  [
    "SELECT CAST(big AS BIGINT) a, cast(x as decimal(9, 2)) b, TRY_CAST(s AS INT) c, someN::double d, CAST(day AS TIMESTAMP) e, CAST(bigs AS ARRAY<STRING>) f, x::decimal(5,1) g, string(n) h FROM data",
    "{ a: number; b: Decimal; c: number | null; d: number | null; e: Date; f: (string | null)[]; g: Decimal; h: string }",
  ],
  [
    "SELECT :n a, :s b, :big + 1 c, :d d, :none e, :at f FROM staff WHERE salary > :n LIMIT :n",
    "{ a: number; b: string; c: bigint; d: Decimal; e: null; f: Date }",
    "{ n: 1, s: 'x', big: 2n, d: new Decimal('1.5'), none: null, at: new Date(0) }",
  ],
  ["SELECT ? a, ':no ?' b, ? c", "{ a: number; b: string; c: boolean }", "[1.5, true]"],
];

const functions: Claim[] = [
  [
    "SELECT date(born) a, to_date(born) b, CAST(born AS DATE) c FROM data",
    "{ a: string; b: string | null; c: string }",
  ],
  [
    "SELECT max(born) a, min(born + INTERVAL 1 DAY + INTERVAL 1 MONTH) b, max(date_add(born, 1)) c FROM data GROUP BY n",
    "{ a: Date; b: Date; c: string }",
  ],
  [
    "SELECT coalesce(someBig, 0) a, ifnull(note, 'x') b, nullif(n, 1) c, if(flag, kind, NULL) d, greatest(someN, n) e, nvl(someN, someN) f, coalesce(price, 0) g FROM data",
    "{ a: bigint; b: string; c: number | null; d: 'a' | 'b' | null; e: number; f: number | null; g: Decimal }",
  ],
  [
    "SELECT round(x, 1) a, abs(big) b, len(note) c, substr(s, 1, 1) d, substring(s FROM 1 FOR 1) e, concat_ws('-', s, n) f, split(s, ',') g, trim(BOTH 'x' FROM s) h, concat(s, n) i, left(s, 1) j FROM data",
    "{ a: number; b: bigint; c: number | null; d: string; e: string; f: string; g: string[]; h: string; i: string; j: string }",
  ],
  [
    "SELECT year(at) a, extract(MONTH FROM day) b, extract(second FROM at) c, date_add(day, 1) d, datediff(DAY, at, at) e, timestampadd(HOUR, 1, at) f, current_date g, now() h FROM data",
    "{ a: number; b: number; c: Decimal; d: string; e: number; f: Date; g: string; h: Date }",
  ],
  [
    "SELECT struct(n, big AS b) a, size(bigs) b, try_element_at(bigs, 1) c, transform(bigs, y -> y + 1) d FROM data",
    "{ a: { n: number; b: bigint }; b: number; c: bigint | null; d: unknown }",
  ],
  ["SELECT explode(bigs) AS b FROM data", "{ b: bigint }"],
  [
    "SELECT n, t, b FROM data LATERAL VIEW OUTER explode(tags) e AS t LATERAL VIEW explode(bigs) f AS b WHERE b > 0",
    "{ n: number; t: string | null; b: bigint }",
  ],
];

const aggregates: Claim[] = [
  [
    "SELECT sum(salary) a, count(DISTINCT dept) b, coalesce(max(name), '') c, collect_list(bonus) d, sum(salary) / count(*) e FROM noStaff",
    "{ a: number | null; b: number; c: string; d: number[]; e: number | null }",
  ],
  [
    "SELECT kind, sum(big) a, avg(price) b, avg(big) c, min(at) d, sum(someN) e, sum(n) FILTER (WHERE flag) f, stddev(x) g, max(kind) h FROM data GROUP BY 1",
    "{ kind: 'a' | 'b'; a: bigint; b: Decimal; c: number; d: Date; e: number | null; f: number | null; g: number | null; h: 'a' | 'b' }",
  ],
  ["SELECT dept, sum(salary) pay FROM noStaff GROUP BY ALL ORDER BY ALL", "{ dept: string; pay: number }"],
  ["SELECT sum(salary) pay FROM noStaff GROUP BY ALL", "{ pay: number | null }"],
  ["SELECT sum(salary) pay FROM noStaff GROUP BY GROUPING SETS (())", "{ pay: number | null }"],
  [
    "SELECT dept, coalesce(name, 'all') who, sum(salary) pay, grouping(dept) g FROM staff GROUP BY ROLLUP (dept, name)",
    "{ dept: string | null; who: string; pay: number; g: number }",
  ],
  ["SELECT dept, max(dept) top FROM staff GROUP BY dept WITH CUBE", "{ dept: string | null; top: string }"],
  ["SELECT dept, count(*) n FROM staff GROUP BY GROUPING SETS ((dept), ())", "{ dept: string | null; n: number }"],
  ["SELECT coalesce(bonus, 0) b FROM staff GROUP BY CUBE (coalesce(bonus, 0))", "{ b: number | null }"],
  [
    "SELECT dept AS d, count(*) n FROM staff s GROUP BY d HAVING n > 0 AND max(s.salary) > 0 ORDER BY n DESC NULLS LAST, d",
    "{ d: string; n: number }",
  ],
];

const windows: Claim[] = [
  [
    "SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY price DESC) a, percentile_disc(0.5) WITHIN GROUP (ORDER BY big) b FROM data GROUP BY kind",
    "{ a: number; b: number }",
  ],
  [
    "SELECT rank() OVER (PARTITION BY dept ORDER BY salary DESC) a, sum(salary) OVER () b, lag(name) OVER w c, lead(salary, 1, 0) OVER w d, max(name) OVER w e FROM staff WINDOW w AS (ORDER BY name)",
    "{ a: number; b: number; c: string | null; d: number; e: string }",
  ],
  [
    "SELECT avg(salary) OVER (ORDER BY name ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) a, sum(salary) OVER (ORDER BY name ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) b, min(name) over (order by name rows unbounded preceding) c, sum(salary) OVER w d FROM staff WINDOW w AS (ORDER BY name ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING)",
    "{ a: number; b: number | null; c: string; d: number | null }",
  ],
  [
    "SELECT dept, 100.0 * sum(salary) / sum(sum(salary)) OVER () AS share FROM staff GROUP BY dept",
    "{ dept: string; share: number }",
  ],
  [
    "SELECT name, first(bonus) IGNORE NULLS OVER (ORDER BY name) b FROM staff QUALIFY row_number() OVER (ORDER BY name) = 1",
    "{ name: string; b: number | null }",
  ],
];

const joins: Claim[] = [
  ["SELECT name, floor FROM staff s, depts d WHERE s.dept = d.dept", "{ name: string; floor: number }"],
  [
    "SELECT name, floor FROM staff RIGHT OUTER JOIN depts ON staff.dept = depts.dept",
    "{ name: string | null; floor: number }",
  ],
  [
    "SELECT s.name, d.floor, k.tag FROM staff s FULL JOIN depts d ON s.dept = d.dept CROSS JOIN keys k",
    "{ name: string | null; floor: number | null; tag: bigint }",
  ],
  ["SELECT * FROM staff LEFT JOIN depts USING (dept)", `{ ${STAFF}; floor: number | null }`],
  [
    "SELECT dept, s.dept a, d.dept b FROM staff s FULL OUTER JOIN depts d USING (dept)",
    "{ dept: string; a: string | null; b: string | null }",
  ],
  ["SELECT d.* FROM staff s LEFT JOIN depts d USING (dept)", "{ dept: string | null; floor: number | null }"],
  ["SELECT dept, name FROM staff NATURAL RIGHT JOIN depts", "{ dept: string; name: string | null }"],
  ["SELECT * FROM depts d LEFT ANTI JOIN staff s ON s.dept = d.dept AND salary > 1", "{ dept: string; floor: number }"],
  [
    "SELECT * FROM staff s LEFT JOIN depts d ON s.dept = d.dept",
    "{ name: string; dept: string | null; salary: number; bonus: number | null; floor: number | null }",
  ],
  [
    "SELECT name, floor, k.id FROM staff s LEFT JOIN (depts d JOIN keys k ON k.id < d.floor) ON s.dept = d.dept",
    "{ name: string; floor: number | null; id: number | null }",
  ],
  ["SELECT id, t.next FROM keys, LATERAL (SELECT tag + 1 AS next) t", "{ id: number; next: bigint }"],
];

const subqueries: Claim[] = [
  [
    "SELECT (SELECT sum(tag) FROM keys) a, (SELECT b + 1) c, l.d, (SELECT max(note) FROM data) e FROM (SELECT big * 2 AS b FROM data), LATERAL (SELECT b - 1 AS d) l",
    "{ a: bigint | null; c: bigint | null; d: bigint; e: string | null }",
  ],
  ["SELECT s FROM data UNION ALL SELECT note FROM data", "{ s: string | null | undefined }"],
  [
    "SELECT name, 'staff' AS kind FROM staff UNION ALL SELECT dept, 'dept' FROM depts",
    "{ name: string; kind: string }",
  ],
  [
    "WITH a AS (SELECT dept, sum(salary) pay FROM staff GROUP BY dept), b (d, p) AS (SELECT * FROM a) SELECT b.*, pay FROM b JOIN a ON d = dept",
    "{ d: string; p: number; pay: number }",
  ],
  ["WITH staff AS (SELECT salary > 1 AS salary FROM staff) SELECT * FROM staff", "{ salary: boolean }"],
  ["SELECT t.b FROM (SELECT * FROM (SELECT big AS b FROM data) WHERE b > 0) AS t", "{ b: bigint }"],
  [
    "SELECT (SELECT max(tag) FROM keys WHERE id = n) a, EXISTS (SELECT 1 FROM keys k WHERE k.id = d.n) b, n IN (SELECT id FROM keys) c, n NOT IN (SELECT someN FROM data) e, (SELECT max(tag) + big FROM keys) f FROM data d",
    "{ a: bigint | null; b: boolean; c: boolean; e: boolean | null; f: bigint | null }",
  ],
  [
    "WITH RECURSIVE t (n, s) AS (SELECT 1, 'a' UNION ALL SELECT n + 1, s || 'a' FROM t WHERE n < 3) SELECT * FROM t",
    "{ n: number; s: string }",
  ],
  ["SELECT * FROM VALUES (1, 'a'), (2, NULL) AS t (n, s)", "{ n: number; s: string | null }"],
  ["SELECT t.n, r.id FROM (VALUES (1), (2.5)) t (n) JOIN range(2) r", "{ n: number; id: number }"],
  [
    "SELECT name, salary FROM staff UNION ALL SELECT dept, NULL FROM depts ORDER BY name",
    "{ name: string; salary: number | null }",
  ],
  ["SELECT 0 AS b UNION SELECT big FROM data", "{ b: bigint }"],
  ["(SELECT salary FROM staff) EXCEPT (SELECT bonus FROM staff) INTERSECT SELECT 1", "{ salary: number }"],
  ["SELECT * FROM staff UNION ALL SELECT * FROM noStaff", `{ ${STAFF} }`],
];

const unknowns: Claim[] = [
  [
    "SELECT max_by(name, salary, 2) a, decode(1, 2, 'x') b, zeroifnull(NULL) c FROM staff",
    "Record<'a' | 'b' | 'c', unknown>",
  ],
  ["SELECT window.start AS start, count(*) n FROM data GROUP BY window(at, '1 day')", "{ start: unknown; n: number }"],
  ["SELECT salary, 'salary' FROM staff GROUP BY 1, `salary`", "{ salary: unknown; [other: string]: unknown }"],
  ["SELECT * FROM staff UNPIVOT INCLUDE NULLS (amount FOR what IN (salary, bonus))", OPEN],
  ["SELECT home.* EXCEPT (zip) FROM data", OPEN],
  ["SELECT * FROM frame", OPEN],
  ["SELECT id, count(*) n, id > 1 AS big FROM frame GROUP BY id", "{ id: unknown; n: number; big: boolean | null }"],
  ["SELECT s.name, f.tag FROM staff s LEFT JOIN frame f ON f.id = s.salary", "{ name: string; tag: unknown }"],
  ["SELECT * FROM staff PIVOT (sum(salary) FOR dept IN ('dev', 'ops'))", OPEN],
  ["SELECT dev FROM (SELECT dept, salary FROM staff) PIVOT (sum(salary) FOR dept IN ('dev'))", "{ dev: unknown }"],
  ["SELECT n, explode(stock) FROM data", "{ n: unknown; [other: string]: unknown }"],
  ["SELECT posexplode(bigs) AS (at, b) FROM data", OPEN],
  ["SELECT * FROM depts UNION ALL SELECT name, salary FROM staff", "{ dept: unknown; floor: unknown }"],
  ["SELECT n << 1 AS a, CAST(home AS STRUCT<a: STRING, b: INT>) AS b FROM data", "{ a: unknown; b: unknown }"],
  ["FROM staff SELECT name", OPEN],
  ["SHOW DATABASES", OPEN],
  ["DESCRIBE QUERY SELECT name FROM staff", OPEN],
];

const repeated = (count: number, make: (index: number) => string, between: string): string =>
  Array.from({ length: count }, (_, index) => make(index)).join(between);

const sizes: Claim[] = [
  [
    `SELECT\n${repeated(100, (i) => `      salary + ${i} AS c${i}`, ",\n")}\nFROM staff`,
    `{ ${repeated(100, (i) => `c${i}: number`, "; ")} }`,
  ],
  [`SELECT name FROM staff WHERE name IN (${repeated(600, (i) => `'${i}'`, ",")})`, "{ name: string }"],
  [`SELECT name FROM staff WHERE ${repeated(260, (i) => `salary = ${i}`, " OR ")}`, "{ name: string }"],
  [
    `WITH t0 AS (SELECT salary FROM staff), ${repeated(30, (i) => `t${i + 1} AS (SELECT salary + 1 AS salary FROM t${i})`, ", ")} SELECT * FROM t30`,
    "{ salary: number }",
  ],
  [
    `SELECT d0.floor, d19.dept FROM depts d0 ${repeated(19, (i) => `LEFT JOIN depts d${i + 1} ON d${i + 1}.dept = d${i}.dept`, " ")}`,
    "{ floor: number; dept: string | null }",
  ],
  [repeated(100, (i) => `SELECT ${i} AS n`, " UNION ALL "), "{ n: number }"],
  [`SELECT ${"abs(1 + ".repeat(5)}salary${")".repeat(5)} AS n FROM staff`, "{ n: number }"],
  [`SELECT ${"abs(1 + 2 * ".repeat(40)}salary${")".repeat(40)} AS n FROM staff`, "{ n: unknown }"],
  [`${"SELECT floor FROM (".repeat(5)}SELECT * FROM depts${")".repeat(5)}`, "{ floor: number }"],
  [`${"SELECT floor FROM (".repeat(40)}SELECT * FROM depts${")".repeat(40)}`, "{ floor: unknown }"],
  [`SELECT ${"(SELECT ".repeat(20)}1${")".repeat(20)} AS n`, "{ n: unknown }"],
  [`SELECT name FROM staff WHERE name IN (${repeated(3000, (i) => `'${i}'`, ", ")})`, OPEN],
];

export const CLAIMS = [
  spelling,
  names,
  operators,
  functions,
  aggregates,
  windows,
  joins,
  subqueries,
  unknowns,
  sizes,
].flat();
