from playwright.sync_api import expect

from tests.made_up import SMALL_DEMO
from tests.power_lines.made_up_lines import feeders


def test_a_hint_on_the_page_names_a_control_that_is_there(user, tmp_path):
    path = tmp_path / "lines.geojson"
    path.write_text(feeders().rename(columns={"name": "tag"}).assign(length=7).to_json())
    user.open("data", **SMALL_DEMO, data_tab="Import your own")
    user.upload("Circuits:", path)
    hint = user.page.get_by_role("alert").filter(has_text="no column tells the circuits apart")
    expect(hint).to_contain_text("The setting “Name of the circuit” chooses a column")
    expect(hint).not_to_contain_text("--")
    user.page.get_by_text("Correct the columns of the circuits").click()
    for label in ("Name of the circuit", "Length, km", "Unit of length"):
        expect(user.page.get_by_role("combobox", name=label, exact=True)).to_be_visible()
