import { optional, part, parts, type Syntax, unsupported } from "../text/syntax.ts";
import { named, ownAttributes } from "./attributes.ts";
import { constantOf } from "./constants.ts";
import type { Context } from "./context.ts";
import { declaredAs } from "./declarators.ts";
import { type Field, larger, layOut } from "./layout.ts";
import { specifiedType } from "./specifiers.ts";
import { isVariablyModified, type Layout, type RecordType } from "./types.ts";

/** What `aligned` with no number asks for. */
const LARGEST_ALIGNMENT = 16n;

function alignmentIn(c: Context, attributes: readonly Syntax[]): bigint {
  return named(attributes, "aligned")
    .map(({ children: [value] }) => (value ? constantOf(c, value).term.constant : LARGEST_ALIGNMENT))
    .reduce(larger, 1n);
}

function fieldsOf(c: Context, member: Syntax, allPacked: boolean): Field[] {
  const [specifier, declarators] = [part(member, "type"), parts(member, "declarator")];
  const base = specifiedType(c, member);
  const isAnonymous = /^(?:struct|union)_specifier$/.test(specifier.type) && !optional(specifier, "name");
  if (declarators.length === 0 && !isAnonymous) return [];
  return (declarators.length > 0 ? declarators : [undefined]).map((declarator) => {
    const { name, type, attributes, width: written } = declaredAs(c, base, member, declarator);
    const width = written && constantOf(c, written).term.constant;
    const [aligned, packed] = [alignmentIn(c, attributes), named(attributes, "packed").length > 0];
    if (isVariablyModified(type)) unsupported(member, "a member of variable length");
    if (
      written &&
      (aligned > 1n || type.kind !== "integer" || width === undefined || width < 0n || width > type.bits)
    ) {
      unsupported(written, "this bit-field");
    }
    if (!declarator && attributes.length > 0) unsupported(member, "an attribute of an anonymous member");
    return { name: name?.token.text, type, width, aligned, packed: packed || allPacked };
  });
}

function layoutOf(c: Context, kind: RecordType["kind"], definition: Syntax): Layout | undefined {
  const attributes = ownAttributes(definition);
  if (named(attributes, "aligned").length > 1) unsupported(definition, "a structure with several alignments");
  const packed = named(attributes, "packed").length > 0;
  const fields = part(definition, "body").children.flatMap((member) => fieldsOf(c, member, packed));
  return layOut(kind, fields, alignmentIn(c, attributes), c.dialect.model);
}

/** Its members are read when its layout is first needed, which a pointer to it does not. */
export function recordType(c: Context, kind: RecordType["kind"], definition: Syntax | undefined): RecordType {
  let state: "unread" | "reading" | { readonly layout?: Layout } = "unread";
  return {
    kind,
    get layout() {
      if (state === "unread" && definition) {
        state = "reading";
        state = { layout: c.resolving(definition, () => c.flow.aside(() => layoutOf(c, kind, definition)).value) };
      }
      return typeof state === "string" ? undefined : state.layout;
    },
  };
}
