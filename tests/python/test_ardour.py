"""The VST3 on a track in Ardour 7, with no window. ardour.lua has Ardour's side."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from conftest import BEAT, RATE, VST3, read_wav
from scipy.io import wavfile

LIBRARIES = "/usr/lib/ardour7"
EXPORT_PRESET = "0b7a3f7e-5d0c-4c53-9d53-6b6e6f746c6e"
FLOAT_WAV_FORMAT = "20b4ab09-6452-4cb3-bd66-b921cdbd2942"
SUPERCLOCKS_PER_FRAME = 282_240_000 // RATE


def run(folder, *command, **variables):
    ours = {"HOME": folder, "PWD": folder, "LD_LIBRARY_PATH": LIBRARIES, **variables}
    variables = {"PATH": os.environ["PATH"], **ours}
    return subprocess.check_output(command, cwd=folder, env=variables, text=True, timeout=120)


def step(folder, name):
    script = Path(__file__).with_name("ardour.lua")
    output = run(folder, "ardour7-lua", script, STEP=name, EXPORT_PRESET=EXPORT_PRESET)
    assert "step done" in output, output


def install(folder, preset):
    shutil.copytree(VST3, folder / ".vst3/Knotline.vst3")
    presets, exports = folder / ".vst3/presets/Knotline/Knotline", folder / ".config/ardour7/export"
    presets.mkdir(parents=True)
    shutil.copy(preset, presets / "Drawn.vstpreset")
    exports.mkdir(parents=True)
    (exports / "float.preset").write_text(
        f'<ExportPreset id="{EXPORT_PRESET}" name="float"><ExportFormat id="{FLOAT_WAV_FORMAT}"/>'
        "</ExportPreset>"
    )
    # Ardour ignores a scan that is no newer than the bundle.
    time.sleep(1.1)
    run(folder, f"{LIBRARIES}/ardour-vst3-scanner", "-f", folder / ".vst3/Knotline.vst3")


def put_on_the_track(folder, audio):
    """Ardour imports audio only through its window, so the region is written into the song."""
    wavfile.write(folder / "song/interchange/song/audiofiles/tone.wav", RATE, audio.T)
    song = ElementTree.parse(folder / "song/song.ardour")
    region = {"name": "tone", "id": "9002", "type": "audio", "channels": "2", "start": "a0"}
    region["length"] = f"a{audio.shape[1] * SUPERCLOCKS_PER_FRAME}@a0"
    for channel in "01":
        source = {"name": "tone.wav", "type": "audio", "flags": "", "id": f"900{channel}"}
        ElementTree.SubElement(song.find("Sources"), "Source", source, channel=channel, origin="")
        region[f"source-{channel}"] = region[f"master-source-{channel}"] = source["id"]
    ElementTree.SubElement(song.find("Playlists/Playlist"), "Region", region)
    song.write(folder / "song/song.ardour")


def test_automation_is_exported_as_predicted_and_the_same_after_reopening(tmp_path, vstpreset):
    envelope = [{"x": 0, "y": 1}, {"x": 0.5, "y": 0.5, "lane": 2}]
    eq = [{"x": 200, "y": 0}, {"x": 1500, "y": 0, "lane": 1}, {"x": 9000, "y": 0}]
    patterns = [{"points": envelope, "slopes": "linear"}]
    install(tmp_path, vstpreset(params={"mode": "both"}, patterns=patterns, eq={"points": eq}))
    frames = np.arange(8 * BEAT)
    # With a cosine beside the sine, the level of every sample can be read.
    tone = 0.25 * np.exp(2j * np.pi * 1500 * frames / RATE)
    step(tmp_path, "create")
    put_on_the_track(tmp_path, np.array([tone.real, tone.imag], np.float32))
    step(tmp_path, "automate")
    step(tmp_path, "reopen")

    first, second = (read_wav(next((tmp_path / it).glob("*.wav"))) for it in ["first", "second"])
    difference = np.abs(first - second).max()
    progress = np.interp(frames, [2 * BEAT, 4 * BEAT], [0, 1])
    dip = 1 - np.abs(2 * (frames % BEAT) / BEAT - 1)
    predicted_db = 20 * np.log10(0.25 * (1 - dip * (0.75 - 0.5 * progress))) - 9 + 12 * progress
    error_db = np.abs(20 * np.log10(np.hypot(*first) + 1e-9) - predicted_db)
    # Ardour fades the ends of a region.
    at_rest = np.r_[error_db[2400 : 2 * BEAT], error_db[4 * BEAT + 2400 : -2400]].max()
    moving = error_db[2 * BEAT : 4 * BEAT + 2400].max()
    print(f"exports differ by {difference:.1e}; {at_rest:.3f} dB at rest, {moving:.3f} dB moving")
    assert difference < 1e-6 and at_rest < 0.05
    # Ardour sends a value once a block of 1,024, and the EQ takes 12 ms: 0.36 dB on this ramp.
    assert moving < 0.6
