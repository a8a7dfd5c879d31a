import { checkEvidence, type Evidence, type Judgement } from "@proofspace/certificate";
import type { Task } from "@proofspace/pool";
import type { Question } from "@proofspace/program";

export const checkTask: Task<{ question: Question; evidence: Evidence }, Judgement> = {
  name: "check",
  urgent: true,
  // An obligation may join what the search asked in parts, and to give up here is to lose an answer.
  queryWork: 20_000_000,
  patience: 60_000,
  run: ({ question, evidence }, { solver }) => checkEvidence(question, evidence, solver),
};
