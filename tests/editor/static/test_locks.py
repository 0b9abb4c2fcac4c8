"""Locks hold, Balance does no harm, and the result says what the last change did."""

import re

import pytest
from playwright.sync_api import expect

from tests.editor.serving import steps_of

long = pytest.mark.long


def places(state):
    return {step["task"]: each["id"] for each in state["stations"] for step in each["steps"]}


def locked(state):
    return {step["task"] for step in steps_of(state) if step["locked"]}


def lock_station(engineer, station):
    engineer.page.locator(f'#steps [data-start="{station}"] .lock').click()
    return engineer.done()


def aim(engineer, stations, takt=""):
    engineer.page.get_by_label("Stations", exact=True).fill(stations)
    engineer.page.get_by_label("Takt (s)").fill(takt)
    engineer.page.get_by_role("button", name="Balance", exact=True).click()


def asked(engineer):
    """The numbers of the steps that the question names."""
    expect(engineer.page.locator("#confirm")).to_be_visible()
    return re.findall(r"(?m)^(\d+) ", engineer.page.locator("#confirm-text").inner_text())


def test_a_locked_step_moves_only_when_that_is_agreed(begin):
    engineer = begin()
    page = engineer.page
    first = engineer.client.state()
    aim(engineer, "4", str(int(first["result"]["summary"]["cycle_time"]) + 4))
    engineer.done()
    station = engineer.station_of("cover-1")
    before, saved = lock_station(engineer, station), engineer.line.read_bytes()
    spare = before["result"]["summary"]["takt"] - before["result"]["loads"][int(station[1]) - 1]
    longer = round(25 + spare + 3)

    engineer.step("cover-1").click()
    engineer.type("#step-time", str(longer))
    page.keyboard.press("Enter")
    asked(engineer)
    page.click("#confirm-no")
    engineer.wait()
    assert engineer.line.read_bytes() == saved
    expect(page.locator("#unsaved")).to_contain_text("It would move locked steps")

    page.locator("#step-time").press("Enter")
    numbers = asked(engineer)
    after = engineer.press("Unlock and move")
    moved = {task for task in locked(before) if places(after)[task] != station}
    assert 0 < len(moved) <= 3
    assert numbers == [step["number"] for step in steps_of(before) if step["task"] in moved]
    assert locked(after) == locked(before) - moved
    assert engineer.steps("Cover")[0]["time"] == longer


@long
def test_more_stations_ask_before_they_take_the_last_ones_locks(begin):
    engineer = begin()
    before, saved = lock_station(engineer, "S4"), engineer.line.read_bytes()
    aim(engineer, "6")
    numbers = asked(engineer)
    assert engineer.line.read_bytes() == saved
    after = engineer.press("Unlock and move")
    gone = locked(before) - locked(after)
    assert numbers == [step["number"] for step in steps_of(before) if step["task"] in gone][:12]
    assert all(places(after)[task] != "S4" for task in gone)


@long
def test_a_locked_station_gets_no_more_work(begin):
    engineer = begin()
    engineer.step("housing-1").click()
    engineer.enter("#step-time", "90")
    before = lock_station(engineer, "S3")
    after = engineer.press("Balance")
    assert after["stations"][2]["steps"] != [] and places(after) != places(before)
    assert {task for task, at in places(after).items() if at == "S3"} == locked(before)


def test_a_goal_or_a_balance_that_gains_nothing_says_so(begin):
    engineer = begin()
    result = engineer.page.locator("#result")
    aim(engineer, "6")
    six = engineer.done()
    expect(result).to_contain_text("6 was 4")
    aim(engineer, "6", "3 min")
    state = engineer.done()
    assert (state["result"]["summary"]["takt"], places(state)) == (180, places(six))
    expect(result).to_contain_text("No change")
    expect(result).not_to_contain_text("was")
    assert places(engineer.press("Balance")) == places(six)
    assert "No better balance" in engineer.news()


@long
def test_refusals_are_in_the_words_of_the_page(begin):
    engineer = begin()
    work = sum(engineer.client.state()["result"]["loads"])

    def refusal(*goal):
        aim(engineer, *goal)
        engineer.wait()
        return engineer.refusal()

    assert "type 48 stations or fewer" in refusal("60")
    assert "The number of stations can be 10,000 at most." in refusal("20000")
    assert "The takt must be more than 0." in refusal("4", "0")
    assert "decimals or thousands" in refusal("4", "1,200")
    least = re.search(r"least cycle time found is ([\d.]+) s", refusal("3", "60"))
    assert float(least[1]) >= work / 3
