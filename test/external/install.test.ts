import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { COUNTDOWN, ROOT, scratch, shell } from "../command.ts";

const { file } = scratch();
const repository = file("repository");
const INSTALLING = 900_000;

// As in a user's shell: nothing from the npm that runs these tests, and no compiler that works.
const path = (process.env.PATH ?? "").split(":").filter((folder) => !folder.includes("node_modules"));
const own = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local)|INIT_CWD|NODE_ENV)/.test(name),
);
const env = { ...Object.fromEntries(own), PATH: path.join(":"), CC: "false", CXX: "false" };

async function run(script: string, cwd: string) {
  const outcome = await shell(script, { cwd, env });
  expect(outcome.code, `${script}\n${outcome.stdout}${outcome.stderr}`).toBe(0);
  return outcome;
}

/** An empty project with a program of each kind, and a plug-in. */
function project(name: string): string {
  const folder = file(name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "down.prog"), COUNTDOWN);
  writeFileSync(join(folder, "down.c"), "int main() { int x; while (x > 0) x--; return 0; }\n");
  cpSync(join(ROOT, "examples/plugins/guards.mjs"), join(folder, "guards.mjs"));
  return folder;
}

async function expectToWork(command: string, folder: string): Promise<void> {
  expect((await run(`${command} prove down.c --report down.html`, folder)).answer).toBe("YES");
  const { stdout } = await run(`${command} prove down.prog --plugin guards.mjs --use guards`, folder);
  expect(stdout).toMatch(/^YES[\s\S]*found by guards/);
}

beforeAll(async () => {
  mkdirSync(repository);
  await run(
    `git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "${repository}"`,
    ROOT,
  );
  await run(
    "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm copy",
    repository,
  );
});

test("on a fresh clone npm start installs and builds once, and keeps that off standard output", {
  timeout: INSTALLING,
}, async () => {
  const command = "npm start -s -- prove decrement.prog";
  const folder = join(repository, "benchmarks/parameterized");
  const first = await run(command, folder);
  expect([first.answer, first.stderr === ""]).toEqual(["YES", false]);
  expect(await run(command, folder)).toMatchObject({ answer: "YES", stderr: "" });
});

test("the tarball gives the command, the library and its types", { timeout: INSTALLING }, async () => {
  const folder = project("from-tarball");
  await run(`npm pack --silent --pack-destination "${folder}"`, repository);
  await run("npm install ./proofspace-*.tgz", folder);
  await expectToWork("npx --no-install proofspace", folder);
  const examples = "node_modules/proofspace/examples/plugins";
  const python = `prove ${examples}/balance.prog --plugin-command "python3 ${examples}/squares.py"`;
  expect((await run(`npx --no-install proofspace ${python}`, folder)).stdout).toMatch(/^YES[\s\S]*found by squares-py/);

  writeFileSync(
    join(folder, "use.ts"),
    `import { type Plugin, prove } from "proofspace";
    export const plugin: Plugin = {
      name: "typed",
      proves: "termination",
      find: ({ facts }, { logic }) => ({ kind: "termination", rank: { kind: "linear", terms: facts.map(() => logic.constant(0)) } }),
    };
    const { answer } = await prove("down.prog");
    // @ts-expect-error: the types are real, not \`any\`.
    if (answer === "PERHAPS") throw new Error();
    console.log(answer);`,
  );
  await run(`"${ROOT}node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts`, folder);
  expect((await run("node use.js", folder)).answer).toBe("YES");
});

test("a git URL gives the command, in a project and globally", { timeout: INSTALLING }, async () => {
  const folder = project("from-git");
  const url = `git+${pathToFileURL(repository).href}`;
  await run(`npm install "${url}"`, folder);
  await expectToWork("npx --no-install proofspace", folder);
  await run(`npm install --global --install-links --prefix "${file("global")}" "${url}"`, folder);
  await expectToWork(`"${file("global/bin/proofspace")}"`, folder);
});
