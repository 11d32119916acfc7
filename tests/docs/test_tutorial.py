from PIL import Image

from scripts import pictures


def test_the_tutorial_can_be_walked_and_gives_its_pictures(browser, tmp_path):
    with pictures.empty_server() as url:
        for name, screenshots in pictures.walk(browser, url):
            pictures.save(tmp_path / f"tutorial-{name}.png", screenshots)

    def sizes(folder):
        return {path.name: Image.open(path).size for path in folder.glob("tutorial-*.png")}

    assert sizes(tmp_path) == sizes(pictures.FOLDER)
