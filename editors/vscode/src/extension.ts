// Gives each script a language id of ours, which VS Code's own servers leave alone, and starts polyrun for it.
import fs from 'node:fs';
import { commands, type ExtensionContext, languages, type TextDocument, workspace } from 'vscode';
import { Clients, idOf } from './clients.js';
import { LANGUAGE_NAMES, type Language, scriptLanguage } from './detect.js';

const clients = new Clients();
/** What was last seen in each script, and the id that it had before. */
const claims = new WeakMap<TextDocument, { language: Language; formerId: string }>();

function namesOf({ fileName }: TextDocument): string[] {
  try {
    return [fileName, fs.realpathSync(fileName)];
  } catch {
    return [fileName];
  }
}

/** A change of id opens the document again. Acting only on news keeps a language that the user picked. */
async function review(document: TextDocument): Promise<void> {
  if (document.uri.scheme !== 'file') return;
  const language = scriptLanguage(document.getText(), namesOf(document));
  const claim = claims.get(document);
  if (language && language !== claim?.language) {
    claims.set(document, { language, formerId: claim?.formerId ?? document.languageId });
    await languages.setTextDocumentLanguage(document, idOf(language));
  } else if (claim && !language) {
    claims.delete(document);
    await languages.setTextDocumentLanguage(document, claim.formerId);
  }
  const served = LANGUAGE_NAMES.find((each) => idOf(each) === document.languageId);
  if (served) clients.start(served);
}

async function reviewAll(): Promise<void> {
  await Promise.all(workspace.textDocuments.map(review));
}

async function restart(): Promise<void> {
  await clients.stopAll();
  await reviewAll();
}

export function activate({ subscriptions }: ExtensionContext): Promise<void> {
  subscriptions.push(
    workspace.onDidOpenTextDocument(review),
    workspace.onDidSaveTextDocument(review),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('polyrun.path') && restart()),
    commands.registerCommand('polyrun.restart', restart),
  );
  return reviewAll();
}

export function deactivate(): Promise<void> {
  return clients.stopAll();
}
