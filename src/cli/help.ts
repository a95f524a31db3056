const COMMON = `Options of every command:
      --master MASTER      local, local[N] or local[*] (the default: every core)
      --remote URL         Run on a Spark cluster, such as sc://host:15002
  -c, --conf KEY=VALUE     Set a setting. May be repeated.
      --stack              Print an error's stack trace
  -h, --help               Print this text
  -v, --version            Print the version`;

export const HELP = {
  shell: `Apache Spark's Dataset, DataFrame and SQL API for TypeScript.

Usage:
  flintset                      Open a shell for TypeScript and SQL
  flintset sql "SELECT …"       Query files, and print or save the result
  flintset run job.ts [ARG …]   Run a TypeScript or JavaScript program
  flintset schema FILE          Print a Zod, io-ts or Effect schema for a file

"flintset COMMAND --help" tells more.

${COMMON}`,

  sql: `Run SQL statements, and print or save their results. A quoted path after FROM or JOIN is a table.

Usage:
  flintset sql "SELECT region, count(*) FROM 'orders.csv' GROUP BY ALL"
  flintset sql -f report.sql --format csv
  flintset sql -o orders.parquet < clean.sql

Options:
  -f, --file FILE          Read the statements from a file. With no text and no file, standard input is read.
  -p, --param NAME=VALUE   Give the marker :NAME a string. May be repeated.
      --read KEY=VALUE     An option for reading files, such as header=false. May be repeated.
      --format FORMAT      table (the default), csv or json. With --output, any format that can be written.
  -n, --rows COUNT         The most rows in a table: a number (100 by default) or all
  -o, --output PATH        Save the last statement's result. A path with an extension is one file, any other a folder.
      --mode MODE          If the output exists: error (the default), overwrite, append or ignore
      --partition-by A,B   Save a folder for each value of these columns
      --write KEY=VALUE    An option for writing, such as sep=; or compression=gzip. May be repeated.

${COMMON}`,

  run: `Run a TypeScript or JavaScript program. Types are stripped, not checked.

Usage:
  flintset run [OPTION …] job.ts [ARG …]

The program gets the arguments after its name in process.argv. The options below are the defaults of each session
that it makes.

${COMMON}`,

  schema: `Print a schema for a file, a folder or a glob pattern. All rows are read, to learn which fields can be null.

Usage:
  flintset schema orders.csv
  flintset schema events.json --library effect --name Event

Options:
  -l, --library LIBRARY    zod (the default), io-ts or effect
      --name NAME          The schema's name. By default it is made from the file's.
      --format FORMAT      The file's format, if its extension does not tell
      --read KEY=VALUE     An option for reading the file, such as header=false. May be repeated.

${COMMON}`,
};
