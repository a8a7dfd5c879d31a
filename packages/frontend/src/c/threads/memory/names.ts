import { isConstant } from "@proofspace/logic";
import type { Block } from "../../graph/edges.ts";
import { type DataModel, sizeOf, type Type } from "../../lower/types.ts";

function pathIn(type: Type | undefined, offset: bigint, bytes: bigint, model: DataModel): string {
  const size = type && sizeOf(type, model);
  const isWhole = offset === 0n && size && isConstant(size) && size.constant === bytes;
  const [element, members] = [
    type?.kind === "array" && sizeOf(type.element, model)?.constant,
    type?.kind === "struct" ? type.layout?.members : undefined,
  ];
  if (type?.kind === "array" && element)
    return `[${offset / element}]${pathIn(type.element, offset % element, bytes, model)}`;
  const member = isWhole && bytes > 8n ? undefined : members?.findLast((each) => each.offset <= offset);
  if (member)
    return `${member.name === undefined ? "" : `.${member.name}`}${pathIn(member.type, offset - member.offset, bytes, model)}`;
  return offset === 0n ? "" : `+${offset}`;
}

/** What the source calls the object of so many bytes at an offset of a block, such as `queue.items[1]`. */
export function objectAt({ name, type }: Block, offset: bigint, bytes: bigint, model: DataModel): string {
  return name + pathIn(type, offset, bytes, model);
}
