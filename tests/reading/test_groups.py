"""What a table means: read where it has one reading, and asked where it has several."""

import contextlib
import pickle
import re
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wmwssp_widgets as wmw
from wmwssp_widgets.reading.questions import LAYOUTS

FILES = Path(__file__).with_name("files")
CONTROL = [6.62, 6.65, 5.78, 5.63, 6.05, 6.48, 5.50, 5.37]
DRUG = [6.91, 6.43, 6.38, 5.94, 6.77, 7.12, 5.86, 6.29]
ORDER = ["none", "slight", "bad"]


def groups(text, **options):
    return [group for group in wmw.read_groups(text.encode(), **options) if group]


def samples(found):
    return [group.values.repeat(group.counts.astype(int)).tolist() for group in found]


@pytest.mark.parametrize(
    ("name", "question", "answers"),
    [
        ("summary_rows.csv", None, {}),
        ("replicates_across.csv", None, {}),
        ("merged_group_cells.csv", None, {}),
        ("ditto_marks.tsv", None, {}),
        (
            "covariate_first.csv",
            "outcome='kidney_index' or outcome='body_g'",
            {"outcome": "kidney_index"},
        ),
        ("groups_coded.csv", "group='diet'", {"group": "diet", "reference": 1, "treatment": 2}),
        (
            "column_per_genotype.csv",
            "Give layout='columns'",
            {"reference": "WT", "treatment": "KO"},
        ),
        ("code_999.csv", "missing=[-99, 999]", {"missing": [999, -99]}),
    ],
)
def test_the_same_rats_in_many_shapes(name, question, answers):
    if question:
        with pytest.raises(wmw.InputError, match=re.escape(question)):
            wmw.read_groups(FILES / name)
    found = wmw.read_groups(FILES / name, **answers)
    assert samples(found) == [sorted(CONTROL), sorted(DRUG)]
    assert wmw.sample_size(*found).unrounded_total == pytest.approx(44.07, abs=0.005)


def test_rows_that_are_counted():
    with pytest.raises(wmw.InputError, match="outcome='score' or outcome='Freq'"):
        wmw.read_groups(FILES / "counted_rows.csv")
    found = wmw.read_groups(FILES / "counted_rows.csv", outcome="score")
    assert [group.counts.tolist() for group in found] == [[64, 12, 4, 0], [48, 25, 6, 1]]
    assert wmw.sample_size(*found).unrounded_total == pytest.approx(169.35, abs=0.005)
    assert (
        wmw.read_groups(FILES / "counted_rows.csv", outcome="score", count="")[0].sample_size == 8
    )


def test_a_survey_with_three_rows_of_headings():
    found = wmw.read_groups(FILES / "survey_three_headers.csv")
    assert wmw.sample_size(*found).unrounded_total == pytest.approx(65.51, abs=0.005)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("old,new\n5,2\n3,9\n8,", {}),
        ("drug,placebo\n2,5\n9,3\n,8", {}),
        ('"","old","new"\n"2",5,2\n"4",3,9\n"7",8,', {}),
        ("Rat,control,drug,sex\nA,5,2,f\nB,3,9,m\nC,8,,f", {"reference": "control"}),
        ("id,old,new,comment\n1,5,2,redo\n2,3,9,3\n3,8,,see 2", {}),
        (
            "id,age,arm,y\n1,50,drug,2\n2,61,Placebo,5\n3,47,placebo,3\n4,52,drug,9\n5,58,Placebo,8",
            {},
        ),
        ("y,group\n2,1\n5,0\n3,0\n9,1\n8,0", {}),
        ("arm,y\nOld.,5\nOld,3\nNew,2\nOld,8\nNew,9", {}),
        ("arm,y\nOlt,1\nOld,5\nOld,3\nNew,2\nOld,8\nNew,9", {}),
        ("A,5\nA,3\nB,2\nA,8\nB,9", {}),
        ('arm,y\nA,5\n",3\n",8\nB,2\n",9', {}),
        ('y;arm\n5;A\n3;"\n8;"\n2;B\n9;"', {}),
        ('"arm","y"\n"A","5"\n"""","3"\n"""","8"\n"B","2"\n"""","9"', {}),
        ("arm,y\nA,5\n〃,3\n〃,8\nB,2\n〃,9", {}),
        ("arm,r1,r2,r3\nA,5,3,8\nB,2,9,", {"layout": "rows"}),
        ("arm,y\nA,5\nA,ND\nA,3\nB,2\nA,8\nB,9", {"missing": "ND"}),
        ("a,b,c\n5,1,2\n3,1,9\n8,1,", {"reference": "a", "treatment": "c"}),
    ],
)
def test_samples(text, options):
    assert samples(groups(text, **options)) == [[3, 5, 8], [2, 9]]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("height,weight\n170,65\n182,90\n165,58", "layout='long'"),
        ("before,after\n5,4\n7,5\n6,6", "layout='columns'"),
        ("sex,weight\nf,60\nm,80\nf,62\nm,85", "group='sex' or group=''"),
        ("age,response\n60,yes\n70,no\n64,yes\n58,no", "group='response'"),
        ("arm,y\nA,1\nA,2\nB,3\nB,4\nC,5\nC,7", "reference='A' or reference='B' or reference='C'"),
        ("arm,y\nA,1\nA,2\nB,3\nB,4\nsham,5\nsham,7", "treatment='A' or treatment='B'"),
        ("arm,grade\nA,mild\nA,none\nB,bad\nB,none", "order=['mild', 'none', 'bad']"),
        ("grade,n\nbad,3\nmild,5\nnone,9", "order=['bad', 'mild', 'none']"),
        ("x,p,q\nu,1,2\nv,3,4", "layout='counts_across'"),
        ("Pig,control,drug\nP1,5,6\nP2,7,9\nP3,4,7", "layout='columns'"),
        ("placebo,64,12,4,1\ndrug,48,25,6,2", "layout='counts_down'"),
        (",placebo,drug\n0,64,48\n1,12,25\n2,4,6", "layout='counts_down'"),
        ("group,1,2,3,4,5\nplacebo,4,9,7,5,8\ndrug,8,9,7,9,12", "layout='rows'"),
        (
            "arm,mass,y\n" + "".join(f"{'AB'[i % 2]},{i * i},6.{i} g\n" for i in range(30)),
            "outcome='y'",
        ),
        ("y\n1\n2\n5\n3\n9", "missing=[9] to leave them out or keep=[9]"),
        ("visits,Freq\n" + "".join(f"{i},{400 // (i + 1)}\n" for i in range(20)), "counts_down"),
        ("y\n120\n0\n530\n-99", "missing=[-99]"),
    ],
)
def test_several_readings_raise_a_question(text, question):
    with pytest.raises(wmw.InputError, match=re.escape(question)) as caught:
        groups(text)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_code_is_queried_only_far_from_the_rest_and_only_in_the_outcome():
    assert samples(groups("y\n96\n99\n100\n94\n98")) == [[94, 96, 98, 99, 100]]
    assert samples(groups("y\n1\n2\n999", keep=999)) == [[1, 2, 999]]
    assert groups("score,n\n0,99\n1,3\n2,4", missing=99)[0].sample_size == 106
    assert groups("score,n\n0,9\n1,3\n2,4\n99,2", missing=99)[0].missing == 2


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("A,B\n5,2\nNA,\n3,9\n8,NA\n7,", [1, 2]),
        ("arm,y\nA,1\nA,\nB,2\nB,NA\nB,.", [1, 2]),
        ("grade,n\nnone,5\nmild,2\nNA,3", [3]),
    ],
)
def test_missing_values_are_counted_but_padding_is_not(text, missing):
    assert [group.missing for group in groups(text)] == missing


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,A,B\nnone,2,1\nslight,1,0\nbad,0,2", {}),
        ("x,A,B,Total\nnone,2,1,3\nslight,1,0,1\nbad,0,2,2\nTotal,3,3,6", {}),
        (
            "x,A,B,Yhteensä\nnone,2,1,3\nslight,1,0,1\nbad,0,2,2\nYhteensä,3,3,6",
            {"summaries": "Yhteensä", "reference": "A", "treatment": "B"},
        ),
        ("x,A,B\nTotal,3,3\nnone,2,1\nslight,1,0\nbad,0,2", {}),
        (",none,slight,bad\nA,2,1,0\nB,1,0,2", {}),
        ("none,slight,bad,x\n2,1,0,A\n1,0,2,B", {}),
        ("group,none,slight,bad,Total\nA,2,1,0,3\nB,1,0,2,3\nTotal,3,1,2,6", {}),
        (
            "group,grade,n\nA,none,2\nA,slight,1\nB,none,1\nB,bad,2",
            {"outcome": "grade", "order": ORDER},
        ),
        ("arm,grade\nA,none\nA,slight\nB,bad\nB,None\nA,none\nB,bad", {"order": ORDER}),
        ("A,B\nnone,none\nslight,bad\nnone,bad", {"order": ORDER}),
    ],
)
def test_text_categories(text, options):
    found = groups(text, **options)
    assert [list(group.labels) for group in found] == [ORDER] * 2
    assert [group.counts.tolist() for group in found] == [[2, 1, 0], [1, 0, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "score,count\n2,4\n0,9\n1,7",
        "group,0,1,2\nA,9,7,4",
        "0,1,2\n9,7,4",
        "mRS,control\n0,9\n1,7\n2,4",
    ],
)
def test_numeric_categories_increase(text):
    (group,) = groups(text)
    assert (group.values.tolist(), group.counts.tolist()) == ([0, 1, 2], [9, 7, 4])
    assert group.labels is None


def test_labels_that_begin_with_numbers_are_in_their_order():
    assert groups("visits,n\n2+,4\n0,9\n1,7")[0].labels == ("0", "1", "2+")


@pytest.mark.parametrize(
    ("text", "options", "size"),
    [
        ("x,A\nlow,85%\nhigh,15%", {}, None),
        ("x,A (%)\nlow,85\nhigh,15", {}, None),
        ("x,A\nlow,0.85\nhigh,0.15", {}, None),
        ("x,A\nlow,85\nhigh,15", {}, 100),
        ("x,A\nlow,85\nhigh,15", {"percentages": True}, None),
    ],
)
def test_percentages(text, options, size):
    (group,) = groups(text, **options)
    assert group.probabilities == pytest.approx([0.85, 0.15])
    assert group.sample_size == size


def test_data_frames():
    grade = pd.Categorical(["bad", "none", None, "none"], ORDER, ordered=True)
    frame = pd.DataFrame({"arm": ["drug", "placebo", "placebo", "drug"], "grade": grade})
    found = wmw.read_groups(frame)
    assert [(g.counts.tolist(), g.missing) for g in found] == [([1, 0, 0], 1), ([1, 0, 1], 0)]
    crossed = pd.crosstab(frame["arm"], frame["grade"])
    assert wmw.read_groups(crossed)[1].counts.tolist() == [1, 1]
    wide = pd.DataFrame({"control": CONTROL, "drug": DRUG})
    assert samples(wmw.read_groups(wide)) == [sorted(CONTROL), sorted(DRUG)]
    assert wmw.read_groups(wide, reference="drug", treatment="")[1] is None


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("A,B\n1,2.5\n<0.5,3\n4,5", {}, 'Row 3, column "A": "<0.5" is not a number'),
        ("x,A,B\nmild,64 (80%),3\nbad,16 (20%),4", {}, '"64 (80%)" is not a number'),
        ("arm,y\nA,1\nA,2\nB,3\nB,4", {"reference": "C"}, "reference='C' does not fit"),
        ("arm,y\nA,1\nA,2\nB,3\nB,4", {"outcome": "z"}, "outcome='z' does not fit"),
        ("x,A,B\nmild,,5\nbad,3,4", {}, '"A" in category "mild" is missing'),
        ("x,A\nmild,-1\nbad,3", {"layout": "counts_down"}, "is -1"),
        ("x,A\nmild,60%\nbad,20%", {}, "add up to 80"),
        ("x,A\nu,1\nu,2", {"layout": "counts_down", "outcome": "x"}, '"u" occurs twice'),
        ("x,p,q\nu,1,2\nu,3,4", {"layout": "counts_across", "group": "x"}, "has 2 rows"),
        ("a,b\n1,x\n2,y", {"layout": "columns", "treatment": "b"}, "one holds numbers"),
        ("a,b\n1.5,2\n3,4", {"reference": "a", "treatment": "a"}, "two different"),
        ("cat,kg\nTom,5\nKit,3", {"reference": "kg"}, "layout='columns'"),
        ("a,b\n1,2", {"layout": "wide"}, "layout='wide' does not fit"),
        ("y\nlow\nhigh\nlow", {"order": ["low"]}, "does not fit"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(wmw.InputError, match=re.escape(message)):
        groups(text, **options)


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        (lambda names: "y\n" + "\n".join(names), {"order": True}),
        (
            lambda names: "x,n\n" + "".join(f"{x},2\n" for x in names),
            {"layout": "counts_down", "outcome": "x", "order": True},
        ),
        (
            lambda names: "x,n\n" + "".join(f"{i},2\n" for i, _ in enumerate(names)),
            {"layout": "counts_down", "outcome": "x"},
        ),
        (
            lambda names: ",".join(names) + "\n" + ",".join("2" for _ in names),
            {"layout": "counts_across", "order": True},
        ),
        (
            lambda names: "g,y\n" + "".join(f"{x},1\n{x},2\n" for x in names),
            {"group": "g", "reference": "c0", "treatment": "c1"},
        ),
        (
            lambda names: ",".join(names) + "\n" + ",".join("2.5" for _ in names),
            {"reference": "c0", "treatment": "c1"},
        ),
    ],
)
def test_the_limit_of_categories_and_groups_holds_on_every_path(shape, options):
    def read(number):
        names = [f"c{i}" for i in range(number)]
        return groups(shape(names), **options | ({"order": names} if "order" in options else {}))

    assert read(200)[0].sample_size
    with pytest.raises(wmw.InputError, match="limit of 200"):
        read(201)


CELLS = ["", "0", "1", "2", "1.5", "1,5", "50%", "NA", "<1", "A", "B", "id", "n", "group", "Total"]


@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=5), st.sampled_from(",; \t"))
def test_any_table_in_any_layout_gives_groups_or_a_reason(rows, delimiter):
    for layout in (None, *LAYOUTS):
        with contextlib.suppress(wmw.InputError):
            found = groups("\n".join(map(delimiter.join, rows)), layout=layout)
            assert found[0].probabilities.sum() == pytest.approx(1)
