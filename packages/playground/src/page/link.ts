// A program in the address: `#name=lock.prog&code=BASE64URL`. What follows `#` is sent to no server.
import type { Text } from "../messages.ts";

export function fragmentOf({ name, text, property }: Text): string {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
  const code = btoa(bytes).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");
  return `#${new URLSearchParams({ name, code, ...(property && { property }) })}`;
}

/** Undefined if the fragment holds no program. Throws if it holds a broken one. */
export function textIn(fragment: string): Text | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const code = fields.get("code");
  if (code === null) return undefined;
  try {
    const bytes = Uint8Array.from(atob(code.replace(/-/g, "+").replace(/_/g, "/")), (byte) => byte.charCodeAt(0));
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return { name: fields.get("name") ?? "program.prog", text, property: fields.get("property") ?? undefined };
  } catch {
    throw new Error("the link is damaged: its `code` is not UTF-8 text in base64url");
  }
}
