// Starts `descant lsp` for grammars, and `descant lsp --grammar` for each language in the settings.
// @ts-check
"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @typedef {{ grammar: string, files: string, rule?: string }} Language */
/** @typedef {{ name: string, args: string[], documents: import("vscode-languageclient").DocumentSelector }} Server */

/** @type {LanguageClient[]} */
const clients = [];
/** Each restart waits for the one before it. */
let restarted = Promise.resolve();

/**
 * The server for grammars is left out until one is open.
 * @returns {Server[]}
 */
function wantedServers() {
  /** @type {Language[]} */
  const languages = vscode.workspace.getConfiguration("descant").get("languages", []);
  /** @type {Server[]} */
  const servers = languages.map(({ grammar, files, rule }) => ({
    name: `Descant: ${files}`,
    args: ["lsp", "--grammar", grammar, ...(rule ? ["--rule", rule] : [])],
    documents: [{ scheme: "file", pattern: files }],
  }));
  if (vscode.workspace.textDocuments.some((document) => document.languageId === "descant")) {
    const documents = ["file", "untitled"].map((scheme) => ({ scheme, language: "descant" }));
    servers.push({ name: "Descant", args: ["lsp"], documents });
  }
  return servers;
}

/** Starts those that are wanted and have no client yet. */
async function startServers() {
  const command = vscode.workspace.getConfiguration("descant").get("path", "descant");
  const options = { cwd: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath };
  for (const { name, args, documents } of wantedServers()) {
    if (clients.some((client) => client.name === name)) {
      continue;
    }
    const client = new LanguageClient("descant", name, { command, args, options }, { documentSelector: documents });
    clients.push(client);
    await client.start().catch(() => {
      const advice = "Check `descant.path` and `descant.languages` in the settings.";
      vscode.window.showErrorMessage(`Cannot run \`${command} ${args.join(" ")}\`. ${advice}`);
    });
  }
}

async function deactivate() {
  await Promise.allSettled(clients.splice(0).map((client) => client.dispose()));
}

/** @returns {Promise<void>} */
function restart() {
  restarted = restarted.then(deactivate).then(startServers);
  return restarted;
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("descant.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("descant") && restart()),
    vscode.workspace.onDidOpenTextDocument(() => (restarted = restarted.then(startServers))),
  );
  return restart();
}

module.exports = { activate, deactivate };
