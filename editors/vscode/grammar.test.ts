import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { type IGrammar, type IRawGrammar, type IToken, parseRawGrammar, Registry } from "vscode-textmate";

const cases: [line: string, piece: string, scope: string][] = [
  ["var x(t) [m3/s] >= 0, before 10;", "var", "storage.type"],
  ["var x(t) [m3/s] >= 0, before 10;", "[m3/s]", "support.type.unit"],
  ["var x(t) [m3/s] >= 0, before 10;", "before", "keyword.other"],
  ["param høyde = 1.5e-3;", "høyde", "entity.name.function"],
  ["param høyde = 1.5e-3;", "1.5e-3", "constant.numeric"],
  ["set k = 1..24; # it's hours", "..", "keyword.operator"],
  ["set k = 1..24; # it's hours", "hours", "comment.line.number-sign"],
  ['param p "Unit #1";', "#1", "string.quoted.double"],
  ["equation e: level.in + x2 = start - sum(t, 1);", "in ", "variable.other.member"],
  ["equation e: level.in + x2 = start - sum(t, 1);", "2", "source"],
  ["equation e: level.in + x2 = start - sum(t, 1);", "start", "source"],
  ["equation e: level.in + x2 = start - sum(t, 1);", "sum", "support.function"],
  ["loop k { solve; }", "solve", "keyword.control"],
  ["discount = 0.9;", "discount", "source"],
];

test("each piece of source gets its scope", async (): Promise<void> => {
  await loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const path = "hml.tmLanguage.json";
  const grammar: IGrammar | null = await new Registry({
    onigLib: Promise.resolve({ createOnigScanner, createOnigString }),
    loadGrammar: async (): Promise<IRawGrammar> => parseRawGrammar(readFileSync(path, "utf8"), path),
  }).loadGrammar("source.hml");
  for (const [line, piece, scope] of cases) {
    const token: IToken | undefined = grammar?.tokenizeLine(line, null).tokens.find((t: IToken): boolean => t.endIndex > line.indexOf(piece));
    equal(token?.scopes.at(-1), `${scope}.hml`, `${piece} in ${line}`);
  }
});
