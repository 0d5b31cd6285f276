import zipfile

from playwright.sync_api import expect

from benchmarks.browsing import settle
from ipps.teaching.homework.stored import read_key
from tests.browser.support import download, press


def test_the_page_opens_on_questions_keeps_a_score_and_starts_again(visit):
    page = visit("/practice")
    page.locator("button.option").first.click()
    expect(page.locator(".option.right")).to_have_count(1)
    score = 1 - page.locator(".option.wrong").count()
    expect(page.locator("[data-score]")).to_contain_text(f"The next move: {score} of 1")
    press(page, "questions_next")
    expect(page.locator(".question h2")).to_have_text("Question 2 Start times")
    expect(page.locator(".question svg")).to_be_visible()
    press(page, "questions_again")
    expect(page.locator(".question h2")).to_contain_text("Question 1")
    expect(page.locator("[data-score]")).to_have_count(0)


def test_homework_is_made_answered_offline_and_graded(visit, tmp_path):
    page = visit("/practice?exercise=homework")
    page.get_by_label("Or paste their names").fill("Student 1\nStudent <b>2")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("2 students: Student 1 and Student <b>2.")).to_be_visible()
    press(page, "homework_make")
    key = download(page, "Download the key")
    zipfile.ZipFile(download(page, "Download the students' files")).extractall(tmp_path)

    student = page.context.new_page()
    student.goto((tmp_path / "002-Student-b-2.html").as_uri())
    for number, question in enumerate(read_key(key.read_bytes()).sheets[1].questions[:3], 1):
        student.locator(f'[name="q{number}"]').nth(question.answer).check()
    student.reload()
    expect(student.get_by_role("status")).to_contain_text("3 of 10 answered")
    answers = download(student, "Save my answers")

    page.bring_to_front()
    page.get_by_role("radio", name="Grade homework").click()
    for box, file in (("homework_key", key), ("homework_in", answers)):
        page.locator(f".st-key-{box} input").set_input_files(file)
        settle(page)
    expect(page.get_by_text("Student 1: missing")).to_be_visible()
    assert "Student <b>2,3,10,30.0,graded" in download(page, "Gradebook (CSV)").read_text()
