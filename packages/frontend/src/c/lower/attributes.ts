import { words } from "../parse/keywords.ts";
import { layersOf, ofType, type Syntax, unsupported } from "../text/syntax.ts";

/** They give warnings, hints or promises, and leave the meaning of a program that keeps its promises. */
const HARMLESS = words(
  "nothrow leaf nonnull const pure malloc warn_unused_result format format_arg deprecated unused used noinline " +
    "always_inline gnu_inline artificial alloc_size alloc_align access cold hot visibility nonstring sentinel " +
    "returns_nonnull fallthrough warning error may_alias regparm cdecl transparent_union returns_twice weak " +
    "no_instrument_function noclone noipa flatten externally_visible nodiscard maybe_unused assume_aligned " +
    "no_sanitize no_sanitize_address unavailable designated_init",
);
/** The reader acts on these. */
const MODELLED = words("aligned packed mode noreturn asm section");
/** The sections whose contents run before or after `main`. */
const RUN_SECTION = /^\.(?:(?:pre)?init_array|fini_array|ctors|dtors|init$|fini$)/;

/** The text of the strings that an attribute is given. */
export function argumentOf({ children }: Syntax): string {
  return children.map(({ token }) => token.text.replace(/^"|"$/g, "")).join("");
}

/** The attributes that stand directly in a node. Refuses any that is not understood. */
export function ownAttributes(node: Syntax): Syntax[] {
  const found = ofType(node, "attribute");
  for (const attribute of found) {
    const { text } = attribute.token;
    const runs = text === "section" && (RUN_SECTION.test(argumentOf(attribute)) || /\\/.test(argumentOf(attribute)));
    if (runs || !(HARMLESS.has(text) || MODELLED.has(text))) unsupported(attribute, `the attribute ${text}`);
  }
  return found;
}

/** The attributes of what a declarator declares: those among the specifiers, and those round the whole declarator. */
export function attributesOf(owner: Syntax, declarator: Syntax | undefined): Syntax[] {
  const found = ownAttributes(owner);
  let outside = true;
  for (const layer of layersOf(declarator)) {
    outside &&= layer.type === "init_declarator" || layer.type === "attributed_declarator";
    for (const attribute of ownAttributes(layer)) {
      const { text } = attribute.token;
      if (outside) found.push(attribute);
      else if (/^(?:aligned|packed|mode)$/.test(text)) unsupported(attribute, `the attribute ${text} in this place`);
    }
  }
  return found;
}

export function named(attributes: readonly Syntax[], name: string): Syntax[] {
  return attributes.filter(({ token }) => token.text === name);
}
