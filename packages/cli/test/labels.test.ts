import { expect, test } from "vitest";
import { scratch } from "../../../test/command.ts";
import { labelsIn } from "../src/bench/labels.ts";

const { folder, file } = scratch();

function read(text: string | Uint8Array) {
  file("expected.tsv", text);
  return labelsIn(folder, "expected.tsv").map(({ file, expected }) => `${file} ${expected}`);
}

const PLAIN = "file\texpected\tnote\na.c\tYES\tx, y\nsub/b.c\tNO\t\n";

test.each<[string, string | Uint8Array]>([
  ["CR", PLAIN.replaceAll("\n", "\r")],
  ["mixed line ends", PLAIN.replace("\n", "\r\n").replace("y\n", "y\r")],
  ["UTF-16", Buffer.from(`\ufeff${PLAIN}`, "utf16le")],
  ["no header", "a.c\tYES\nsub/b.c\tNO"],
  ["another order and case", "Note\tEXPECTED\t File \nno\tyes\ta.c\n\tNo \tsub\\b.c\n"],
  ["quotes", '"file"\t"expected"\t"note"\n"a.c"\t"YES"\t"two\nlines, ""quoted"""\n"sub/b.c"\t"NO"\n'],
  ["a quote left open", PLAIN.replace("x, y", '"x')],
  ["two quotes left open", PLAIN.replace("x, y", '"x').replace("NO\t", 'NO\t5"')],
  [
    "a title, gaps and a second header",
    "My labels\n\n\tfile\texpected\n\ta.c\tYES\n\t\t\n\tfile\texpected\n\tsub/b.c\tNO",
  ],
  ["semicolons", PLAIN.replaceAll("\t", ";")],
  ["commas", "sep=,\nfile,expected\na.c,YES\nsub/b.c,NO\n"],
])("a table with %s gives the same labels", (_, text) => {
  expect(read(text)).toEqual(["a.c YES", "sub/b.c NO"]);
});

test.each([
  ["a.c YES\n", ":1:8: the answer must be"],
  ["file\texpected\ra.c\tYSE\rb.c\tNO", ":2:5: the answer must be"],
  ["a.c\tYES\na.c\tNO\n", ":2:5: an earlier row says YES"],
  ["file\texpected\tflags\na.c\tNO\t-D 'x\n", ":2:8: a quote is not closed"],
])("%j is refused at its place", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
