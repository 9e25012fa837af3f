import pytest


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page logs anything or asks for anything else."""
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 1400})
    page, opened, requested, logged = context.new_page(), [], [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("console", lambda message: logged.append(message.text))
    page.on("pageerror", lambda error: logged.append(error.message))

    def visit(path):
        opened.append(path.as_uri())
        page.goto(path.as_uri())
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        return page

    yield visit
    context.close()
    assert logged == []
    assert requested == opened
