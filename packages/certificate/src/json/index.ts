import { Rejection } from "@proofspace/logic";
import { HEAP_READINGS, type HeapReading, type Relation } from "@proofspace/program";
import * as z from "zod";
import type { Certificate, Verdict } from "../claim.ts";
import { formula, list, record } from "./codecs.ts";
import { evidence } from "./evidence.ts";

const FORMAT = "proofspace-certificate";
const VERSION = 1;

/** The text is not a certificate that this release can read. */
export class MalformedCertificate extends Rejection {}

const document = record<Certificate & { readonly format: string; readonly version: number }>({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  threads: z.union([z.literal("any"), z.int().min(1)], 'expected "any" or a number from 1'),
  integers: z.enum(["c", "mathematical"]).optional(),
  machine: z.enum(["ILP32", "LP64"]).optional(),
  entry: z.string().optional(),
  heap: record<HeapReading>({
    name: z.enum(HEAP_READINGS),
    assumesSafety: z.boolean(),
    relations: list(record<Relation>({ name: z.string(), holds: formula })),
  }).optional(),
  verdicts: list(record<Verdict>({ property: z.string(), answer: z.enum(["YES", "NO"]), evidence })),
});

/** JSON with each short value on one line, so that a person can read it and `diff` can compare it. */
function layOut(data: unknown, indent: string): string {
  const flat = JSON.stringify(data);
  if (typeof data !== "object" || data === null || flat.length <= 100) return flat;
  const inner = `${indent}  `;
  const isList = Array.isArray(data);
  if (isList && data.every((item) => typeof item === "number")) return flat;
  const lines = Object.entries(data)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${inner}${isList ? "" : `${JSON.stringify(name)}: `}${layOut(value, inner)}`);
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

/** The same certificate always gives the same text. */
export function encodeCertificate(certificate: Certificate): string {
  return `${layOut(z.encode(document, { ...certificate, format: FORMAT, version: VERSION }), "")}\n`;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new MalformedCertificate(`the certificate is not JSON: ${error.message}`);
  }
}

function parseDocument(data: unknown) {
  try {
    return document.safeParse(data);
  } catch (error) {
    // Repetitions nest, so a long enough file can overflow the stack.
    if (!(error instanceof RangeError)) throw error;
    throw new MalformedCertificate("the certificate is nested too deeply");
  }
}

/** Throws a `MalformedCertificate` that says where the first fault is. It checks the form only, not the evidence. */
export function decodeCertificate(text: string): Certificate {
  const data = parseJson(text);
  const header = z.object({ format: z.literal(FORMAT), version: z.int() }).safeParse(data).data;
  if (!header) throw new MalformedCertificate("the file is not a proofspace certificate");
  if (header.version !== VERSION) {
    throw new MalformedCertificate(`the certificate has version ${header.version}, and this release reads ${VERSION}`);
  }
  const result = parseDocument(data);
  if (result.success) {
    const { format: _, version: __, ...certificate } = result.data;
    return certificate;
  }
  const [issue] = result.error.issues;
  const place = z.core.toDotPath(issue?.path ?? []) || "its top level";
  throw new MalformedCertificate(`the certificate is malformed at ${place}: ${issue?.message}`);
}

/** The JSON Schema of what `encodeCertificate` writes. */
export function certificateSchema(): object {
  return { ...z.toJSONSchema(document, { io: "input" }), title: "proofspace certificate" };
}
