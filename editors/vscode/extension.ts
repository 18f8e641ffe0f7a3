import { type ConfigurationChangeEvent, type ExtensionContext, type FileSystemWatcher, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

async function start(files: FileSystemWatcher): Promise<void> {
  const command: string = workspace.getConfiguration("hmlc").get<string>("path") || "hmlc";
  client = new LanguageClient("hmlc", "hmlc", { command, args: ["lsp"] }, {
    documentSelector: [{ scheme: "file", language: "hml" }, { scheme: "untitled", language: "hml" }],
    synchronize: { fileEvents: files },
  });
  try {
    await client.start();
  } catch {
    client = undefined;
    void window.showErrorMessage(`Cannot start ${command}. Put hmlc on the PATH, or give its place in the setting hmlc.path.`);
  }
}

export async function activate(context: ExtensionContext): Promise<void> {
  // A data file can have any name, and the server knows which ones its models read.
  const files: FileSystemWatcher = workspace.createFileSystemWatcher("**/*");
  context.subscriptions.push(
    files,
    workspace.onDidChangeConfiguration(async (change: ConfigurationChangeEvent): Promise<void> => {
      if (change.affectsConfiguration("hmlc.path")) {
        await deactivate();
        await start(files);
      }
    }),
  );
  await start(files);
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
