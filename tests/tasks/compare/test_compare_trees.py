"""How ``compare`` tells the differences of small trees."""

import io
import math

import pytest
from Bio import Phylo

import bioxmlio


def compared(one, other):
    return bioxmlio.compare(io.StringIO(one), io.StringIO(other), formats=("newick", "newick"))


@pytest.mark.parametrize(
    ("one", "other", "wanted"),
    [
        ("(A,B,C);", "(A,B,C,D);", ["tip D: is only in the second"]),
        ("(A,A,B,C);", "(A,B,C);", ["tip A: is there 1 times, not 2"]),
        ("(A,B,C);", "(A,A,B,C);", ["tip A: is there 2 times, not 1"]),
        ("('a b',C,D);", "(a_b,C,D);", []),
        (
            "(A,B);",
            "(C,D);",
            [f"tip {n}: is only in the {'first' if n < 'C' else 'second'}" for n in "CDAB"],
        ),
        ("[&R]((A,B),(C,D));", "[&R]((D,C),(B,A));", []),
        ("[&R]((A,B),(C,D));", "[&R](A,(B,(C,D)));", ["the root is in another place"]),
        ("[&R](((A,B),(C,D)));", "[&R]((A,B),(C,D));", []),
        ("[&U]((A,B),(C,D));", "[&R](A,(B,(C,D)));", []),
        ("[&R]((A,B),(C,D));", "[&U](A,(B,(C,D)));", []),
        ("[&R]((A,B),(C,D));", "[&R](A,B,C,D);", ["the branch to C, D: is only in the first"]),
        ("(A,B,C,D,E);", "((A,B),C,D,E);", ["the branch to A, B: is only in the second"]),
        (
            "((A,B,C,D,E),F,G,H);",
            "(A,B,C,D,E,F,G,H);",
            ["the branch to A, B, C, D, E: is only in the first"],
        ),
        (
            "((A,B,C,D,E,F),G,H);",
            "(A,B,C,D,E,F,G,H);",
            ["the branch to A, B, C, D, E and 1 more: is only in the first"],
        ),
        (
            "[&R]((A,B):1,(C,D):2);",
            "[&R]((A,B):2,(C,D):1);",
            ["the branch to C, D: has length 1, not 2", "the branch to A, B: has length 2, not 1"],
        ),
        ("((A,B):1,(C,D):2);", "((A,B):2,(C,D):1);", []),
        ("((A,B):1,(C,D):2);", "((A,B):2,(C,D):2);", ["the branch to C, D: has length 4, not 3"]),
        ("((A,B):1,(C,D):2);", "((A,B):4,C,D);", ["the branch to C, D: has length 4, not 3"]),
        ("(A:1,B:1,C:1);", "(A,B:1,C:1);", ["the branch to A: has length none, not 1"]),
        ("(A:1,B:1,C:1);", "(A:1.0000000000001,B:1,C:1);", []),
        ("((A,B)9,C,D);", "((A,B),C,D);", ["the branch to A, B: has support none, not 9"]),
        ("((A,B,X),(C,D,Y),E);", "((C,B,X),(A,D,Y),E);", ["the tips A and C have changed places"]),
        ("((A,B),(C,D));", "((A,C),(B,D));", ["the tips C and B (or D and A) have changed places"]),
        (
            "((A,B,X):1,(C,D,Y),E);",
            "((C,B,X):2,(A,D,Y),E);",
            ["the tips A and C have changed places", "the branch to A, B, X: has length 2, not 1"],
        ),
    ],
)
def test_differences(one, other, wanted):
    found = [str(one).removeprefix("tree 1: ") for one in compared(one, other).differences]
    assert [set(line.replace(")", "").split()) for line in found] == [
        set(line.replace(")", "").split()) for line in wanted
    ]
    assert [line.count(")") for line in found] == [line.count("(") for line in found]


def test_what_was_compared():
    result = compared("((A,B),C,D);(A,B,C);", "((A,B),C,D);(A,B,E);(A,B);")
    assert result.compared == {"trees": 2, "tips": 6, "splits": 6}
    assert [str(one) for one in result.differences][:2] == [
        "the second has 3 trees, not 2",
        "tree 2: tip E: is only in the second",
    ]


@pytest.mark.parametrize(("length", "is_equal"), [(math.nan, True), (1.0, False)])
def test_a_length_that_is_not_a_number_equals_only_its_like(length, is_equal):
    one, other = (Phylo.read(io.StringIO("(A:1,B:1,C:1);"), "newick") for _ in range(2))
    one.root[0].branch_length, other.root[0].branch_length = math.nan, length
    assert (not bioxmlio.compare(one, other).differences) == is_equal


@pytest.mark.parametrize(("mark", "is_said"), [("", True), ("[&U]", True), ("[&R]", False)])
def test_the_last_line_says_whether_the_root_counted(mark, is_said):
    result = compared(f"{mark}((A,B),(C,D));", f"{mark}(A,(B,(C,D)));")
    assert result.equal == is_said == ("the place of the root" in result.summary()[-1])
