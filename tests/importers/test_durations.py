"""One reader of times."""

import pytest

from masp_cad.importers.durations import header_for, read_seconds


@pytest.mark.parametrize(
    "text",
    [
        *(
            "90",
            "90,0",
            "90 s",
            "90s",
            "90 Sek.",
            "90 secs",
            "９０秒",
            "90 сек",
            "~90 s",
            "ca. 90 s",
        ),
        *("1.5 min", "1,5 Minuten", "1½ min", "1 1/2 min", "0.025 h", "150 cmin", "2500 TMU"),
        *("1 min 30 s", "1m30s", "1m30", "1 min 30", "1 minute and 30 seconds", "1分30秒"),
        *("1:30", "01:30", "1:30 min", "0:01:30", "00:01:30.000", "1'30\"", "1′30″", "1' 30''"),
        *("PT1M30S", "PT90S", "90 s/pc", "1.5 min each", "90 s?", "90000 ms", "90\xa0s"),
    ],
)
def test_ninety_seconds(text):
    assert read_seconds(text) == 90


@pytest.mark.parametrize(
    ("text", "header", "seconds"),
    [
        ("25", "Time (1/100 min)", 15),
        ("25", "Zeit [0,01 min]", 15),
        ("25", "Temps (cmin)", 15),
        ("25", "Time (hundredths of a minute)", 15),
        ("25", "te (min/100 Stk)", 15),
        ("2", "Time (h per 1,000 pcs)", 7.2),
        ("2", "Time (min/pc)", 120),
        ("2", "time_min", 120),
        ("2", "Std time", 2),
        ("2", "Std. time (min)", 120),
        ("2", "Zeit in Std.", 7200),
        ("2", "時間", 2),
        ("2", "工时(分钟)", 120),
        ("2 s", "Time (min)", 2),
        ("0:45.5", "Time (mm:ss)", 45.5),
        ("1:30", "Time (hh:mm)", 5400),
        ("1:30", "Time (hh:mm:ss)", 90),
        ("1:30", "Time (h)", 5400),
        ("1:30 h", "", 5400),
        ("1h30", "", 5400),
        ("1 200 s", "", 1200),
    ],
)
def test_the_header_gives_the_unit(text, header, seconds):
    assert read_seconds(text, header) == seconds


@pytest.mark.parametrize(
    ("text", "header", "cause"),
    [
        ("1,200", "", "decimals or thousands"),
        ("1,200 s", "", "decimals or thousands"),
        ("00:20:00", "Time (mm:ss)", "20 s or 20 min"),
        ("1.30", "Time (mm:ss)", "no unit"),
        ("2", "Time (days)", "unknown unit"),
        ("2", "Time (pcs/h)", "unknown unit"),
        ("2", "Time (6 min)", "unknown unit"),
        ("1e12", "", "up to"),
        *(
            (text, "", "expected a time")
            for text in ("", "-5", "20-30 s", "1:75", "soon", "5 kg", "30 s 1 min", "1 2", "nan")
        ),
    ],
)
def test_what_is_unclear_is_refused(text, header, cause):
    with pytest.raises(ValueError, match=cause):
        read_seconds(text, header)


def test_other_cells_settle_a_doubt():
    assert read_seconds("1,200", decimal=",") == 1.2
    assert read_seconds("1,200", decimal=".") == 1200
    assert read_seconds("00:02:00", header_for("Time (mm:ss)", ["00:02:00", "00:01:30"])) == 120
