"""What the memory says of a screenshot is true of its pixels."""

import json

import pytest

BUTTON = "<h1>Pay</h1><button id={} style='width:90px;height:40px;border:0;background:#f0f;color:#f0f;{}'>Pay</button>"
TEST = "import os\n\n\ndef test_it(browser):\n    {}\n    browser.get(os.environ['PAGE'])\n    {}\n"
FIND = "browser.find_element('id', 'confirm')"
PHONE = "dict(width=360, height=640, deviceScaleFactor=2, mobile=True)"
# The picture's size, and the box of the button's colour in it.
PIXELS = """
const [data, done] = arguments, image = new Image();
image.onload = () => {
  const { width, height } = image, pen = new OffscreenCanvas(width, height).getContext("2d"), [xs, ys] = [[], []];
  pen.drawImage(image, 0, 0);
  const { data } = pen.getImageData(0, 0, width, height);
  for (let at = 0; at < data.length; at += 4)
    if (data[at] > 250 && data[at + 1] < 5 && data[at + 2] > 250)
      xs.push((at / 4) % width), ys.push((at / 4 / width) | 0);
  done([[width, height], [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1]]);
};
image.src = "data:image/png;base64," + data;
"""
VIEWPORT = "<meta name=viewport content='width=device-width,initial-scale=1'>"
PAGES = {
    "zoomed out": ("", "margin:300px 500px"),
    "wider than the screen": (VIEWPORT + "<p style='width:1100px'>Wide</p>", "margin:200px 120px"),
    "beyond the screen": (VIEWPORT, "margin:1500px 0 900px 700px"),
}


def finding(suite):
    (file,) = (suite.folder / ".elkweri/failures").iterdir()
    return json.loads(file.read_text())["findings"][0]


@pytest.mark.parametrize("page", PAGES)
def test_the_bounds_are_right_under_mobile_emulation(suite, story, show, browser, page):
    if browser.name != "chrome":
        pytest.skip("the suite runs in Chromium, and one browser is enough to read its picture")
    run = story(TEST.format(f"browser.execute_cdp_cmd('Emulation.setDeviceMetricsOverride', {PHONE})", FIND))
    start, style = PAGES[page]
    assert [run(start + BUTTON.format(name, style), "--elkweri")[0] for name in ("confirm", "place")] == [0, 1]
    found = finding(suite)
    size, real = show("").execute_async_script(PIXELS, found["screenshot"])
    left, top, width, height = found["candidates"][0]["bounds"]
    edges = [left, top, left + width, top + height]
    scaled = [edge * size[side % 2] / found["window"][side % 2] for side, edge in enumerate(edges)]
    assert scaled == pytest.approx(real, abs=4)


def test_a_frame_of_another_origin_does_not_pass_for_the_window(suite, story):
    run = story(TEST.format("pass", f"browser.switch_to.frame(0); {FIND}"))
    for name, status in (("confirm", 0), ("place", 1)):
        frame = f'<iframe sandbox=allow-scripts width=600 height=120 srcdoc="{BUTTON.format(name, "")}"></iframe>'
        assert run(frame, "--elkweri")[0] == status
    found = finding(suite)
    assert found["screenshot"] and found["window"] == [0, 0] and found["candidates"][0]["bounds"] == [0] * 4
