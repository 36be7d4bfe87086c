import subprocess

import pytest


@pytest.fixture(scope="session")
def convert(libreoffice, tmp_path_factory):
    """Has LibreOffice open a workbook and save it in another form."""
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def run(path, form):
        folder = path.parent / "converted"
        command = [libreoffice, f"-env:UserInstallation={profile}", "--headless", "--convert-to", form]
        subprocess.run([*command, "--outdir", folder, path], check=True, capture_output=True, timeout=300)
        return folder / f"{path.stem}.{form}"

    return run
