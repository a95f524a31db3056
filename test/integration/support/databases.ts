// Real database servers, in scratch folders, on loopback.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import mysql from "mysql2/promise";
import pg from "pg";

export const USER = "shopper";
export const PASSWORD = "s3cret&pass=word";

export interface Server {
  /** With no parameters. */
  readonly url: string;
  readonly port: number;
  /** The path of its self-signed certificate, which names 127.0.0.1 alone. */
  readonly certificate: string;
  /** The path of a certificate that did not sign it, and that it accepts from clients. Its key ends in `.key`. */
  readonly stranger: string;
  /** Runs statements through the driver, and gives the rows of the last, as text. */
  run(...statements: string[]): Promise<(string | null)[][]>;
  restart(hasTls: boolean): Promise<void>;
  stop(): Promise<void>;
}

interface Recipe {
  readonly scheme: string;
  /** The user to run as, where the tests run as root and the server will not. */
  readonly owner?: { uid: number; gid: number };
  initialize(folder: string): string[];
  serve(folder: string, port: number, hasTls: boolean): string[];
  run(folder: string, port: number, statements: string[]): Promise<(string | null)[][]>;
  readonly setUp: string[];
  readonly stopSignal: NodeJS.Signals;
}

function program(name: string, debianPackage: string): string {
  const versions = existsSync("/usr/lib/postgresql") ? readdirSync("/usr/lib/postgresql") : [];
  const folders = [
    ...versions.map((version) => `/usr/lib/postgresql/${version}/bin`),
    ...process.env.PATH!.split(delimiter),
    "/usr/sbin",
  ];
  const found = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!found) throw new Error(`${name} was not found. Install the package ${debianPackage}.`);
  return found;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

function makeCertificate(folder: string, name: string, owner: Recipe["owner"]): string {
  const [key, certificate] = [join(folder, `${name}.key`), join(folder, `${name}.crt`)];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -addext subjectAltName=IP:127.0.0.1".split(" ");
  execFileSync("openssl", [...request, "-subj", `/CN=${name}`, "-keyout", key, "-out", certificate], {
    ...owner,
    stdio: "pipe",
  });
  chmodSync(key, 0o600);
  return certificate;
}

async function start(recipe: Recipe): Promise<Server> {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "flintset-db-")), await freePort()];
  const options = { ...recipe.owner, cwd: folder };
  let child: ChildProcess | undefined;
  const kill = () => child?.kill(recipe.stopSignal);
  const run = (...statements: string[]) => recipe.run(folder, port, statements);

  async function halt() {
    if (kill()) await once(child!, "exit");
  }

  async function serve(hasTls: boolean, isReady: () => Promise<unknown>) {
    const [file, ...args] = recipe.serve(folder, port, hasTls);
    child = spawn(file, args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    let log = "";
    child.stderr!.on("data", (text) => (log = (log + text).slice(-4000)));
    while (
      !(await isReady().then(
        () => true,
        () => false,
      ))
    ) {
      if (child.exitCode !== null || child.signalCode !== null) throw new Error(`${file} ended:\n${log}`);
      await sleep(100);
    }
  }

  async function stop() {
    await halt();
    process.off("exit", kill);
    rmSync(folder, { recursive: true, force: true });
  }

  process.on("exit", kill);
  try {
    if (recipe.owner) chownSync(folder, recipe.owner.uid, recipe.owner.gid);
    const [certificate, stranger] = ["server", "stranger"].map((name) => makeCertificate(folder, name, recipe.owner));
    const [file, ...args] = recipe.initialize(folder);
    execFileSync(file, args, { ...options, stdio: "pipe" });
    await serve(true, run);
    await run(...recipe.setUp);
    const restart = (hasTls: boolean) => halt().then(() => serve(hasTls, run));
    return { url: `jdbc:${recipe.scheme}://127.0.0.1:${port}/shop`, port, certificate, stranger, run, restart, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** MariaDB, or the MySQL server whose path is given. Its own zone is not UTC, and it is not strict. */
export function startMysql(mysqld?: string): Promise<Server> {
  const common = (folder: string) => [
    "--no-defaults",
    `--datadir=${folder}/data`,
    `--user=${userInfo().username}`,
    "--loose-innodb-log-file-size=16M",
  ];
  return start({
    scheme: "mysql",
    stopSignal: "SIGTERM",
    initialize: (folder) =>
      mysqld
        ? [mysqld, ...common(folder), "--initialize-insecure"]
        : [
            program("mariadb-install-db", "mariadb-server"),
            ...common(folder),
            "--auth-root-authentication-method=normal",
            "--skip-test-db",
          ],
    serve: (folder, port, hasTls) => [
      mysqld ?? program("mariadbd", "mariadb-server"),
      ...common(folder),
      ...`--bind-address=127.0.0.1 --port=${port} --default-time-zone=-03:00 --sql-mode= --innodb-flush-log-at-trx-commit=0`.split(
        " ",
      ),
      `--socket=${folder}/socket`,
      ...(mysqld ? ["--mysqlx=OFF", "--skip-log-bin"] : []),
      ...(hasTls
        ? [`--ssl-cert=${folder}/server.crt`, `--ssl-key=${folder}/server.key`, `--ssl-ca=${folder}/stranger.crt`]
        : [mysqld ? "--tls-version=" : "--skip-ssl"]),
    ],
    setUp: [`CREATE USER ${USER}@'%' IDENTIFIED BY '${PASSWORD}'`, `GRANT ALL ON shop.* TO ${USER}@'%'`],
    async run(folder, _port, statements) {
      const connection = await mysql.createConnection({
        socketPath: `${folder}/socket`,
        user: "root",
        charset: "utf8mb4",
        rowsAsArray: true,
        typeCast: (cell) => cell.string("utf8"),
      });
      try {
        let rows;
        for (const sql of ["CREATE DATABASE IF NOT EXISTS shop", "USE shop", ...statements])
          [rows] = await connection.query(sql);
        return Array.isArray(rows) ? (rows as string[][]) : [];
      } finally {
        await connection.end();
      }
    },
  });
}

/** Its zone and its formats are not the usual ones, so that nothing can depend on them. */
export function startPostgres(): Promise<Server> {
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  const settings =
    "listen_addresses=127.0.0.1 fsync=off timezone=America/St_Johns datestyle=German bytea_output=escape extra_float_digits=0";
  let database = "postgres";
  return start({
    scheme: "postgresql",
    stopSignal: "SIGINT",
    owner: process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined,
    initialize: (folder) => [
      program("initdb", "postgresql"),
      `--pgdata=${folder}/data`,
      ..."--username=admin --auth-local=trust --auth-host=scram-sha-256 --encoding=UTF8 --no-locale --no-sync".split(
        " ",
      ),
    ],
    serve: (folder, port, hasTls) => [
      program("postgres", "postgresql"),
      ...["-D", `${folder}/data`, "-p", String(port), "-k", folder],
      ...[
        ...settings.split(" "),
        `ssl=${hasTls}`,
        `ssl_cert_file=${folder}/server.crt`,
        `ssl_key_file=${folder}/server.key`,
        `ssl_ca_file=${folder}/stranger.crt`,
      ].map((setting) => `--${setting}`),
    ],
    setUp: [`CREATE USER ${USER} SUPERUSER PASSWORD '${PASSWORD}'`, `CREATE DATABASE shop OWNER ${USER}`],
    async run(folder, port, statements) {
      const types = { getTypeParser: () => (text: string) => text };
      const client = new pg.Client({ host: folder, port, user: "admin", database, types, options: "-c datestyle=ISO" });
      await client.connect();
      try {
        let rows: string[][] = [];
        for (const text of statements) rows = (await client.query({ text, rowMode: "array" })).rows;
        // The first statements are those that make the database.
        if (statements.length > 0) database = "shop";
        return rows;
      } finally {
        await client.end();
      }
    },
  });
}
