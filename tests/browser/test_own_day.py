"""The studio's first screen, as a student who has read nothing uses it."""

import re

import pytest
from playwright.sync_api import expect

import happviz
from tests.browser.pages import download, open_lesson, type_into, verdict
from tests.browser.test_studio import blank_page, tab

pytestmark = pytest.mark.slow


def field(page, label):
    return page.get_by_label(label, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def say(page, number, sentence):
    type_into(page, "New activity", sentence)
    expect(field(page, f"sentence {number}")).to_be_visible()


def test_sentences_timeline_and_verdict_share_the_first_screen(page, address):
    open_lesson(page, address, "studio")
    for part in (field(page, "sentence 1"), field(page, "New activity"), page.locator(".happviz-plot").first):
        expect(part).to_be_in_viewport(ratio=1)
    expect(verdict(page)).to_be_in_viewport(ratio=1)
    sliders = page.locator(".sliders label")
    expect(sliders).to_have_text([re.compile(r"workout12dropped below -?\d")])  # the other four must be done
    expect(page.get_by_role("row", name="8:12 8:18 drives from home to nursery")).to_be_attached()
    tab(page, "Why this day?")
    expect(page.get_by_text("workout is done: it is worth 12")).to_be_attached()
    tab(page, "Slack")
    expect(page.get_by_role("row", name="daycare 8:20 0 min 25 min 35 min 25 min")).to_be_attached()


def test_a_sentence_fills_the_fields_as_it_is_typed_and_a_stray_word_is_pointed_out(page, address):
    blank_page(page, address)
    expect(field(page, "New activity")).to_be_focused()
    page.keyboard.type("maybe dinner at Sam's at 7 for 2 hours on Tuesday")
    expect(page.locator(".notes mark")).to_have_text("on Tuesday")
    shown = {"What": "dinner", "Where": "Sam's", "When": "starting at 19:00", "Must or may": "may", "Who": "me"}
    for label, value in shown.items():
        expect(field(page, label)).to_have_value(value)
    page.keyboard.press("Enter")
    expect(field(page, "New activity")).to_have_attribute("aria-invalid", "true")
    expect(field(page, "sentence 1")).to_have_count(0)
    press(page, "Go on without it")
    press(page, "Add")
    expect(field(page, "sentence 1")).to_have_value("dinner at Sam's for 2 hours, starting at 19:00, worth 30 min")


def test_the_fields_alone_enter_and_change_an_activity_and_its_time_is_asked_for(page, address):
    blank_page(page, address)
    for label, value in (("What", "yoga"), ("Where", "hall 7"), ("When", "7")):
        field(page, label).fill(value)
    type_into(page, "How long", "45")
    press(page, "starting at 19:00")  # neither hour is likelier
    page.keyboard.press("Enter")
    expect(verdict(page)).to_contain_text("How long does it take from home to hall 7?")
    expect(verdict(page).get_by_role("button")).to_have_count(0)
    type_into(page, "home to hall 7", "12")
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")

    field(page, "sentence 1").focus()
    expect(field(page, "How long")).to_have_value("45 min")
    type_into(page, "Where", "home")
    expect(verdict(page)).to_contain_text("Cost 0,")
    press(page, "Drop this place")
    expect(page.get_by_text("Nothing happens at")).to_be_hidden()


def test_taking_a_child_to_school_becomes_the_childs_activity(page, address, tmp_path):
    blank_page(page, address)
    field(page, "New activity").fill("drop Ada at school at 8:30, pick her up at 3")
    expect(field(page, "Who").locator("option:checked")).to_have_text("Ada (new)")
    page.keyboard.press("Enter")
    expect(page.locator(".messages")).to_contain_text("Ada is added, and rides with me.")
    type_into(page, "home to school", "10")
    expect(verdict(page)).to_contain_text("proven optimal")
    expect(field(page, "Who")).to_have_value("me")
    (household,) = happviz.load(download(page, "Scenario", tmp_path)).households
    assert (household.activities[0].who, household.people[1].rides_with) == (("Ada",), ("me",))


def test_a_bus_has_its_headway_and_fare_beside_its_time_and_a_clash_one_button(page, address):
    blank_page(page, address)
    say(page, 1, "lecture on campus 9 to 11")
    field(page, "Way of travel").select_option("by bus")
    for label, value in (("every, home to campus", "20"), ("home to campus", "10"), ("fare, home to campus", "2")):
        type_into(page, label, value)
    expect(verdict(page)).to_contain_text("Cost 29, proven optimal")  # 2 rides of 10, 2 fares, 10 minutes' wait
    say(page, 2, "seminar on campus from 10:45 to 12")
    expect(verdict(page).locator("p:visible")).to_have_count(1)
    expect(verdict(page).locator(".clash")).to_contain_text("begins at 10:45")
    verdict(page).get_by_role("button").click()
    expect(verdict(page)).to_contain_text("proven optimal")


def test_any_two_of_many_places_have_a_field(page, address):
    open_lesson(page, address, "studio")
    field(page, "Trips from").select_option("gym")
    expect(field(page, "gym to clinic")).to_have_value("7 min")
    type_into(page, "gym to nursery", "1")
    expect(verdict(page)).to_contain_text("Cost -70 to")


def test_an_unnamed_place_and_an_open_beginning_are_said_with_a_way_to_mend_each(page, address):
    blank_page(page, address)
    say(page, 1, "breakfast for 20 min, starting by 8:30")
    press(page, "It is at home")
    expect(verdict(page)).to_contain_text("Cost 0,")
    type_into(page, "sentence 1", "breakfast at home for 25 min, starting by 8:30")
    press(page, "Not before 8:00")
    expect(field(page, "sentence 1")).to_have_value("breakfast at home for 25 min, starting between 8:00 and 8:30")
