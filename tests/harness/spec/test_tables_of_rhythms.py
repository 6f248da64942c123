"""`--each` on CSV with names, and canons pasted as one object."""

import json
import os
import pty
import re
import subprocess

import pytest

import vuza
from harness.cli.common.rhythms import for_each
from tests import support

BELL = [("bell", (0, 2, 5)), ("two, slow", (1, 4))]


def read(text, n=8):
    found = []
    for_each(n, text, lambda asked: found.append((asked.name, asked.rhythm.onsets)))
    return found


@pytest.mark.parametrize(
    "text",
    [
        'name,rhythm\nbell,"0,2,5"\n"two, slow",1 4\n',
        'Name,Onsets\nbell,0,2,5\n\n# a remark\n"two, slow",1,4,\n',
        "sep=;\nNom;Rythme\nbell;x.x..x..\ntwo, slow;~ x ~ ~ x\n",
        "title\t1\t2\t3\t4\t5\t6\t7\t8\nbell\tx\t\tx\t\t\tx\t\t\ntwo, slow\t\tx\t\t\tx\n",
        'name,1,2,3,4,5,6,7,8\nbell,1,,1,,,1,,\n"two, slow",0,1,0,0,1,0,0,0\n',
        'n,onsets,remark,id\n8,"{0,2,5}",loud,bell\n8,x+x^4,,"two,\nslow"\n',
        ',rhythm,,\nbell,0 2 5,,\n,,,\n"two, slow",1 4,,\n',
        '\ufeffname,rhythm\nbell,0 2 5\n"two, slow",1 4\n',
        ',1,2,3,4,5,6\nbell,x,,x,,,x\n"two, slow",,x,,,x,\n',
        'onset 3,onset 2,onset 1,n,name,remark\n5,2,0,8.0E+00,bell,loud\n,4,1,8,"two, slow",\n',
        'My rhythms,,\ncollected in 2024\n\nname,motif,entries\nbell,0 2 5,\n"two, slow",1 4,\n',
        'name,onset 1,onset 2,onset 3\nbell,0,2,5\n"two, slow",1,4,\n',
    ],
)
def test_layouts(text):
    assert read(text) == BELL


def test_a_header_can_name_the_notation_and_a_name_can_look_like_anything():
    assert read("name,intervals\n#1,1 3 4\n0,3 3 2\n,8\n") == [("#1", (0, 1, 4)), ("0", (0, 3, 6)), ("", (0,))]
    assert read("rhythm\n0 4\n") == [(None, (0, 4))]


@pytest.mark.parametrize("line", ["x,o,x", "true,false,true", "A = 0,2", "c(0, 2)", "range(0, 4, 2)", "(ring 0, 2)"])
def test_a_rhythm_is_no_header(line):
    assert read(f"{line}\n") == [(None, (0, 2))]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,rhythm,remark\nbell,0,2,5,loud\n", "line 2: the row has more cells"),
        ("name,n,rhythm\nbell,12,0 2\n", "line 2: the row's n is '12'"),
        ("name,1,2,3,4\nTotal,,4,,7\n", "empty cells like a grid"),
        ("name,1,2,3\nbell,0,2,5\nTotal,0,2,5\n", "line 3: the row 'Total' looks like"),
        ("name,rhythm\nbell,\n", "line 2: the row has no rhythm"),
        ("name,composer,year\n", "line 1: this looks like a header"),
        ('name,rhythm\nbell,"0,2\n', "never closed"),
        ("bell,0,2,5\n", "line 1: cannot read 'bell'"),
        ("My rhythms\n0 2\n", "line 1: cannot read 'my'"),
        ("cell,starts\n0 2,0 1\n", "line 2: '0 2' could be a name or the rhythm"),
        ("name;1;2\nbell;0;2,5\n", "line 2: .* could be two or a decimal"),
    ],
)
def test_bad_tables(text, cause):
    with pytest.raises(vuza.InputError, match=cause):
        read(text)


def test_the_names_reach_each_output():
    def printed(*arguments):
        return support.vuza_here(*arguments, "--each", input="name,A,B\nhalf,0 2,0 1\n").stdout

    assert printed("count", 4, "-") == "half\t1\n"
    assert printed("complements", 4, "-") == "# complements of half: 0 2\n0 1\n"
    assert json.loads(printed("complements", 4, "-", "--format", "json")) == {"name": "half", "complements": [[0, 1]]}
    answer = json.loads(printed("info", 4, "-", "--json"))
    assert (answer["name"], answer["pair"]["onsets"]) == ("half", [0, 1])


@pytest.mark.parametrize("text", ['{"n": 6, "a": [0, 3], "b": [0, 2, 4]}', "{'outer': [0, 2, 4], 'inner': [0, 3]}"])
def test_a_canon_pasted_as_one_object_keeps_its_b(text):
    assert vuza.canon_of(text, 6).outer.onsets == (0, 2, 4) != vuza.canon_of([0, 3], 6).outer.onsets
    assert vuza.canon_of(text, 6, complement=[0, 1, 2]).outer.onsets == (0, 1, 2)
    assert json.loads(support.vuza("info", 6, "-", "--json", input=text).stdout)["pair"]["onsets"] == [0, 2, 4]


def test_a_motif_is_no_name_and_a_title_is_named():
    done = support.vuza_here("info", 4, "-", "--each", "--json", input="Canons\nmotif,entries\n0 2,0 1\n")
    answer = json.loads(done.stdout)
    assert ("name" in answer, answer["onsets"], answer["pair"]["onsets"]) == (False, [0, 2], [0, 1])
    assert done.stderr == "vuza: line 1 is passed over as the table's title: 'Canons'\n"


@pytest.mark.parametrize(("text", "echo"), [("x.x.", "0 2"), ("{0} + {0,2}", "0 2"), ("{0, 2}", None), ("0,2", None)])
def test_a_terminal_shows_what_was_read_unless_it_is_a_plain_list(text, echo):
    ours, theirs = pty.openpty()
    subprocess.run([*support.VUZA, "count", "4", text], stdout=theirs, stderr=theirs, check=True)
    shown = os.read(ours, 1000).decode()
    os.close(ours), os.close(theirs)
    assert re.findall(r"read the onsets ([\d ]+)", shown) == ([echo] if echo else [])
    assert support.vuza_here("count", 4, text).stderr == ""
