import { InputError, unknownName } from "@proofspace/api";

/** yargs has no codes for its complaints, so they are known by their words. */
const REWORDINGS = [
  [/^Not enough non-option arguments.*/, "a file or folder is missing"],
  [/^Not enough arguments following: (.*)/, "`--$1` needs a value"],
  [/^Unknown arguments?: (.*)/, "`$1` was not expected"],
] as const;

/** A complaint of yargs as ours, with a suggestion for a mistyped flag. `flags` are those that the command takes. */
export function usageError(message: string, words: readonly string[], flags: readonly string[]): InputError {
  const typed = words.map((word) => /^--(?:no-)?([^=]+)/.exec(word)?.[1]);
  const stranger = typed.findIndex((name) => name !== undefined && !flags.includes(name) && message.includes(name));
  if (stranger < 0) {
    const text = REWORDINGS.reduce((text, [from, to]) => text.replace(from, to), message.replace(/\s+/g, " "));
    return new InputError(`${text} (see --help)`);
  }
  if (stranger === 0 && words.length > 1)
    return new InputError("the command must come before its options (see --help)");
  const known = flags.filter((flag) => flag.length > 1).map((flag) => `--${flag}`);
  return unknownName("option", `--${typed[stranger]}`, known);
}
