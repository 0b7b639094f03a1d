"""Finding things on the workbench's pages."""


def field(page, name):
    return page.locator(f'#fields [data-field="{name}"] td')


def go_to(page, name):
    page.get_by_role("navigation", name="Pages").get_by_role("link", name=name).click()


def editor(page, name="Stylesheet"):
    page.get_by_role("tab", name=name).click()
    return page.get_by_role("textbox", name=name)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def marked(page, key="xslt"):
    return page.locator(f"#{key} pre > .faulty")
