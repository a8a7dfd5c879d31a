import { declarationOf, type Obligation, operationsOf, SmtWriter } from "@proofspace/logic";

/** Text as SMT-LIB comments. Only printable ASCII is kept, so nothing in it can end the comment. */
function comment(text: string): string {
  return `; ${text.replace(/[^ -~]/gu, "?")}`;
}

/** A standard SMT-LIB script whose answer is `unsat` exactly when the obligation holds. */
export function smtlibScript({ says, refutation }: Obligation, property: string): string {
  const writer = new SmtWriter();
  const assertion = writer.formula(refutation);
  const linear = operationsOf(refutation).every(({ operation }) => !["*", "/", "%"].includes(operation.operator));
  return [
    comment(`Property: ${property}`),
    comment(`The answer unsat establishes that ${says}.`),
    "(set-info :smt-lib-version 2.6)",
    `(set-logic QF_${writer.reads.size > 0 ? "UF" : ""}${linear ? "LIA" : "NIA"})`,
    ...[...writer.signature].map(([symbol, { sort }]) => declarationOf(symbol, sort)),
    `(assert ${assertion})`,
    "(check-sat)",
    "",
  ].join("\n");
}
