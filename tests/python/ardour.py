"""A song in Ardour 7, in a folder that is also its home. ardour.lua has Ardour's side."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from conftest import RATE, VST3, read_wav
from scipy.io import wavfile

LIBRARIES = "/usr/lib/ardour7"
EXPORT_PRESET = "0b7a3f7e-5d0c-4c53-9d53-6b6e6f746c6e"
FLOAT_WAV_FORMAT = "20b4ab09-6452-4cb3-bd66-b921cdbd2942"
SUPERCLOCKS_PER_FRAME = 282_240_000 // RATE


def run(folder, *command, **variables):
    ours = {"HOME": folder, "PWD": folder, "LD_LIBRARY_PATH": LIBRARIES, **variables}
    variables = {"PATH": os.environ["PATH"], **ours}
    return subprocess.check_output(command, cwd=folder, env=variables, text=True, timeout=120)


def step(folder, name, **variables):
    script = Path(__file__).with_name("ardour.lua")
    output = run(folder, "ardour7-lua", script, STEP=name, **variables)
    assert "step done" in output, output


def export(folder, name, frames):
    """About one time in four, Ardour 7.3 corrupts its own heap as it closes a finished export, even
    of a song with no plugin. That abort alone, with all the audio written, earns another try."""
    for _ in range(10):
        shutil.rmtree(folder / "export", ignore_errors=True)
        try:
            step(folder, name, EXPORT_PRESET=EXPORT_PRESET, FRAMES=str(frames))
            return read_wav(folder / "export" / "song.wav")
        except subprocess.CalledProcessError as error:
            assert error.returncode == -signal.SIGABRT
            assert (folder / "export" / "song.wav").stat().st_size > frames * 2 * 4
    raise AssertionError("Ardour aborted every time")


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


def create(folder, preset, frames):
    """A track with a 1.5 kHz tone at a level of 0.25. One channel is the sine and the other the
    cosine, so the level of every sample can be read."""
    install(folder, preset)
    step(folder, "create")
    tone = 0.25 * np.exp(2j * np.pi * 1500 * np.arange(frames) / RATE)
    audio = np.array([tone.real, tone.imag], np.float32)
    wavfile.write(folder / "song/interchange/song/audiofiles/tone.wav", RATE, audio.T)
    # Ardour imports audio only through its window, so the region is written into the song.
    song = ElementTree.parse(folder / "song/song.ardour")
    region = {"name": "tone", "id": "9002", "type": "audio", "channels": "2", "start": "a0"}
    region["length"] = f"a{frames * SUPERCLOCKS_PER_FRAME}@a0"
    for channel in "01":
        source = {"name": "tone.wav", "type": "audio", "flags": "", "id": f"900{channel}"}
        ElementTree.SubElement(song.find("Sources"), "Source", source, channel=channel, origin="")
        region[f"source-{channel}"] = region[f"master-source-{channel}"] = source["id"]
    ElementTree.SubElement(song.find("Playlists/Playlist"), "Region", region)
    song.write(folder / "song/song.ardour")
