"""A ranking synthesizer for loops that level values out. It tries the sum of the variables' squares as the rank.

    proofspace prove balance.prog --plugin-command "python3 squares.py"
"""
import json
import sys
from fractions import Fraction


def linear(term):
    """A term as its coefficients by variable, and its constant. A product counts as one more variable."""
    return {s.get("variable", repr(s)): int(s["coefficient"]) for s in term["summands"]}, int(term["constant"])


def tests(guard):
    """The terms that a guard keeps at 0 or more."""
    if guard["kind"] == "and":
        return [term for operand in guard["operands"] for term in tests(operand)]
    return [linear(guard["term"])] if guard["kind"] == ">=" else []


def lowers(edge):
    """Adding c to x lowers x*x by -2c*x - c*c. The total must be a multiple of a tested term, plus 1 or more."""
    updates = {x: linear(term) for x, term in edge["updates"].items()}
    if any(slopes != {x: 1} for x, (slopes, _) in updates.items()):
        return False
    fall = {x: -2 * c for x, (_, c) in updates.items() if c}
    for slopes, constant in tests(edge["guard"]):
        ratios = {Fraction(fall[x], slopes[x]) for x in fall} if slopes.keys() == fall.keys() else set()
        if len(ratios) == 1 and (k := ratios.pop()) > 0 and -sum(c * c for _, c in updates.values()) - k * constant >= 1:
            return True
    return False


def find(problem):
    if not all(map(lowers, problem["edges"])):
        return None
    moved = sorted({x for edge in problem["edges"] for x in edge["updates"]})
    rank = " + ".join(f"{x} * {x}" for x in moved)
    return {"kind": "termination", "rank": {"kind": "linear", "terms": [rank for _ in problem["facts"]]}}


print(json.dumps({"protocol": 1, "name": "squares-py", "proves": "termination"}), flush=True)
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], "finding": find(request["problem"])}), flush=True)
