// @ts-check
// Compares the JavaScript example's verdicts and spans with acorn's, on all files under some folders.
//
// usage: node compare.mjs TOOL ACORN FOLDER...
// TOOL is the example's binary, and ACORN the folder of the npm package `acorn`.

import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";

/** @typedef {{ type: string, start: number, end: number, [field: string]: unknown }} Node */
/** @typedef {{ parse(text: string, options: object): Node }} Acorn */

/**
 * For each class of spans: acorn's types, and our kinds.
 * @type {Record<string, [RegExp, RegExp]>}
 */
const CLASSES = {
  statements: [
    /(Statement|Declaration|^StaticBlock)$/,
    /Statement$|^(?!Variable).*Declarations?$|^(Block|FunctionBody|ClassStaticBlock)$/,
  ],
  calls: [/^(Call|New|Import)Expression$/, /^(CallExpression|NewExpression|SuperCall|ImportCall)$/],
  arrows: [/^ArrowFunctionExpression$/, /ArrowFunction$/],
  regexes: [/^RegExp$/, /^RegularExpressionLiteral$/],
  members: [/^MemberExpression$/, /^(MemberExpression|SuperProperty)$/],
  operators: [
    /^(Binary|Logical|Conditional|Assignment|Unary|Update|Await|Yield|Sequence)Expression$/,
    /^(Assignment|(Bitwise.*|Logical.*|Equality|Relational|Shift|Additive|Multiplicative|Exponentiation|Coalesce|Conditional|Unary|Update|Await|Yield|Comma)Expression)$/,
  ],
  patterns: [/^(Object|Array)Pattern$/, /Pattern$/],
};

/** @type {Map<string, string | undefined>[]} What `classOf` has found, for each side. */
const known = [new Map(), new Map()];

/**
 * acorn's tree of a script or else of a module, if the text is either.
 * @param {Acorn} acorn
 * @param {string} text
 * @returns {Node | undefined}
 */
function parseEither(acorn, text) {
  for (const sourceType of ["script", "module"]) {
    try {
      const allowReturnOutsideFunction = sourceType === "script";
      return acorn.parse(text, { ecmaVersion: 2022, allowHashBang: true, allowReturnOutsideFunction, sourceType });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return undefined;
}

/**
 * The class and the bytes of each of acorn's nodes that has a class.
 * @param {Node} root
 * @param {string} text
 * @returns {string[]}
 */
function theirSpans(root, text) {
  const bytes = [0];
  for (const character of text) {
    const end = bytes[bytes.length - 1] + Buffer.byteLength(character);
    for (let unit = 0; unit < character.length; unit++) bytes.push(end);
  }
  /** @type {string[]} */
  const spans = [];
  /** @type {unknown[]} */
  const pending = [root];
  while (pending.length > 0) {
    const node = /** @type {Node | null} */ (pending.pop());
    if (typeof node !== "object" || node === null) continue;
    const name = classOf(node.regex ? "RegExp" : node.type, 0);
    if (name) spans.push(`${name} ${bytes[node.start]}..${bytes[node.end]}`);
    for (const child of Object.values(node)) pending.push(child);
  }
  return spans;
}

/**
 * The same from the tool's listing.
 * @param {string} listing
 * @returns {string[]}
 */
function ourSpans(listing) {
  const lines = listing.split("\n").map((line) => line.split(" "));
  // acorn has no node for the block inside `static { }`.
  const shared = lines.filter((_, index) => lines[index - 1]?.[0] !== "ClassStaticBlock");
  return shared.flatMap(([kind, span]) => (classOf(kind, 1) ? [`${classOf(kind, 1)} ${span}`] : []));
}

/**
 * @param {string | undefined} kind
 * @param {0 | 1} side
 * @returns {string | undefined}
 */
function classOf(kind, side) {
  if (kind && !known[side].has(kind)) {
    known[side].set(kind, Object.keys(CLASSES).find((name) => CLASSES[name][side].test(kind)));
  }
  return kind && known[side].get(kind);
}

/**
 * The spans that one side has more often than the other.
 * @param {string[]} ours
 * @param {string[]} theirs
 * @returns {string[]}
 */
function differences(ours, theirs) {
  /** @type {Map<string, number>} */
  const surplus = new Map();
  for (const span of ours) surplus.set(span, (surplus.get(span) ?? 0) + 1);
  for (const span of theirs) surplus.set(span, (surplus.get(span) ?? 0) - 1);
  return [...surplus].flatMap(([span, count]) => (count ? [`${count > 0 ? "ours" : "acorn's"}: ${span}`] : []));
}

/**
 * Prints each file on which the two differ, and then the counts.
 * @param {string} tool
 * @param {Acorn} acorn
 * @param {string} folder
 * @returns {boolean} whether they agree on all files
 */
function compare(tool, acorn, folder) {
  /** @type {Record<string, number>} */
  const counts = { files: 0, accepted: 0, "accepted by acorn": 0, differing: 0 };
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
    const file = join(folder, name);
    if (!/\.[cm]?js$/.test(name) || !statSync(file).isFile()) continue;
    const text = readFileSync(file, "utf8");
    const run = spawnSync(tool, ["--spans", file], { encoding: "utf8", maxBuffer: Infinity });
    if (run.status !== 0 && run.status !== 1) throw run.error ?? new Error(`${file}: ${run.stderr}`);
    const [isAccepted, root] = [run.status === 0, parseEither(acorn, text)];
    let faults = isAccepted === Boolean(root) ? [] : [`only ${root ? "acorn accepts" : "we accept"} it`];
    if (isAccepted && root) {
      const theirs = theirSpans(root, text);
      faults = differences(ourSpans(run.stdout), theirs);
      for (const [name] of theirs.map((span) => span.split(" "))) counts[name] = (counts[name] ?? 0) + 1;
    }
    if (faults.length > 0) console.log(`${file}: ${faults.slice(0, 3).join(", ")}`);
    counts.files += 1;
    counts.accepted += Number(isAccepted);
    counts["accepted by acorn"] += Number(Boolean(root));
    counts.differing += Number(faults.length > 0);
  }
  console.log(folder, counts);
  return counts.files > 0 && counts.differing === 0;
}

const [tool, acornFolder, ...folders] = process.argv.slice(2);
if (folders.length === 0) {
  console.error("usage: node compare.mjs TOOL ACORN FOLDER...");
  process.exit(2);
}
/** @type {Acorn} */
const acorn = createRequire(import.meta.url)(resolve(acornFolder));
process.exitCode = folders.map((folder) => compare(tool, acorn, folder)).every(Boolean) ? 0 : 1;
