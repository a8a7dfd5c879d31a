// Places members as GCC does under the System V ABI for x86. A bit-field takes the next free bits, unless it would then
// span more units of its type's alignment than its type does.
import { constant, isConstant } from "@proofspace/logic";
import {
  type DataModel,
  integerType,
  type Layout,
  lacksLength,
  type Member,
  type RecordType,
  sizeOf,
  type Type,
} from "./types.ts";

/** A member as it is declared. */
export interface Field {
  readonly name?: string;
  readonly type: Type;
  readonly width?: bigint;
  readonly packed: boolean;
  /** The least alignment that attributes ask for, in bytes. */
  readonly aligned: bigint;
}

export function alignmentOf(type: Type, model: DataModel): bigint {
  if (type.kind === "array") return alignmentOf(type.element, model);
  if (type.kind === "struct" || type.kind === "union") return type.layout?.alignment ?? 1n;
  const size = sizeOf(type, model)?.constant ?? 1n;
  return model === "ILP32" && size > 4n && !(type.kind === "integer" && type.atomic) ? 4n : size;
}

const roundUp = (value: bigint, unit: bigint) => ((value + unit - 1n) / unit) * unit;
export const larger = (a: bigint, b: bigint) => (a > b ? a : b);

/** A field with its first bit. */
type Placed = Field & { readonly start: bigint };

/** Bit-fields that share a byte are read and written through one unsigned integer, which covers them all. */
function memberFor(field: Placed, all: readonly Placed[], kind: RecordType["kind"]): Member {
  const { name, type, start, width } = field;
  if (width === undefined || type.kind !== "integer") return { name, type, offset: start / 8n };
  let [low, high] = [start / 8n, roundUp(start + width, 8n) / 8n];
  const others = kind === "struct" ? all.filter((each) => each.width) : [];
  for (const other of others)
    if (other.start < high * 8n) high = larger(high, roundUp(other.start + (other.width ?? 0n), 8n) / 8n);
  for (const other of others.toReversed())
    if (other.start < low * 8n && other.start + (other.width ?? 0n) > low * 8n) low = other.start / 8n;
  const unit = integerType(Number(high - low) * 8, false);
  return { name, type: { ...type, field: { unit, shift: start - low * 8n, width: Number(width) } }, offset: low };
}

/** Undefined if a member's size is not known. The last may be an array with no length. */
export function layOut(
  kind: RecordType["kind"],
  fields: readonly Field[],
  aligned: bigint,
  model: DataModel,
): Layout | undefined {
  const placed: Placed[] = [];
  let [end, alignment] = [0n, aligned];
  for (const field of fields) {
    const { width, packed } = field;
    const type =
      field === fields.at(-1) && lacksLength(field.type) ? { ...field.type, length: constant(0) } : field.type;
    const [size, natural] = [sizeOf(type, model), alignmentOf(type, model)];
    if (!size || !isConstant(size)) return undefined;
    const [bits, unit] = [size.constant * 8n, larger(packed ? 1n : natural, field.aligned)];
    let start = kind === "union" ? 0n : end;
    if (width === undefined) start = roundUp(start, unit * 8n);
    else if (width === 0n || (!packed && (start % (natural * 8n)) + width > bits)) start = roundUp(start, natural * 8n);
    placed.push({ ...field, start });
    end = larger(end, start + (width ?? bits));
    if (width === undefined || field.name !== undefined) alignment = larger(alignment, unit);
  }
  const members = placed
    .filter(({ name, width }) => name !== undefined || width === undefined)
    .map((field) => memberFor(field, placed, kind));
  const flexible = fields.some(({ type }) => lacksLength(type) || ("layout" in type && type.layout?.flexible));
  return { members, size: roundUp(end, alignment * 8n) / 8n, alignment, flexible };
}
