//! The editor, embedded in a window on the X display that `DISPLAY` names. The pointer is
//! `xdotool`'s, and pictures are taken with ImageMagick.

use crate::Plugin;
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};
use std::path::Path;
use std::process::Command;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, WindowClass};
use x11rb::rust_connection::RustConnection;

pub struct Screen(RustConnection);

/// It lies in the screen's top left corner, so its coordinates are the screen's.
pub struct Window {
    parent: u32,
    pub size: [u32; 2],
}

fn run(program: &str, arguments: &[&str]) {
    let status = Command::new(program).args(arguments).status();
    assert!(status.is_ok_and(|it| it.success()), "`{program} {}` failed", arguments.join(" "));
}

impl Screen {
    pub fn connect() -> Self {
        Self(x11rb::connect(None).expect("there is an X display; xvfb-run gives one").0)
    }

    /// Waits until the server has done all that was asked.
    fn sync(&self) {
        self.0.get_input_focus().ok().and_then(|it| it.reply().ok()).expect("the X server answers");
    }

    /// `None` if the plugin could not make its window.
    pub fn open(&self, plugin: &mut Plugin) -> Option<Window> {
        self.open_after(plugin, |_| {})
    }

    /// `meanwhile` runs when the window has been made and is not yet shown.
    pub fn open_after(&self, plugin: &mut Plugin, meanwhile: fn(&mut Plugin)) -> Option<Window> {
        let (editor, handle) = (plugin.extension::<PluginGui>(), plugin.instance.plugin_handle());
        editor
            .create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .ok()?;
        let GuiSize { width, height } = editor.get_size(&handle)?;
        let (parent, root) = (self.0.generate_id().ok()?, self.0.setup().roots[0].root);
        let class = WindowClass::INPUT_OUTPUT;
        self.0
            .create_window(
                0,
                parent,
                root,
                0,
                0,
                width as u16,
                height as u16,
                0,
                class,
                0,
                &Default::default(),
            )
            .ok()?;
        self.0.map_window(parent).ok()?;
        self.sync();
        // SAFETY: The parent exists until `close`, which destroys the editor first.
        unsafe { editor.set_parent(&handle, gui::Window::from_x11_handle(parent.into())) }.ok()?;
        meanwhile(plugin);
        editor.show(&plugin.instance.plugin_handle()).ok()?;
        Some(Window { parent, size: [width, height] })
    }

    /// The parent goes straight after the editor, as in hosts that do not wait.
    pub fn close(&self, plugin: &mut Plugin, window: Window) {
        plugin.extension::<PluginGui>().destroy(&plugin.instance.plugin_handle());
        self.0.destroy_window(window.parent).expect("the X server is there");
        self.sync();
    }

    /// Does what a host's main loop does for the plugin.
    pub fn serve(&self, plugin: &mut Plugin, window: &mut Window) {
        plugin.instance.call_on_main_thread_callback();
        if let Some([width, height]) = plugin.take_size_request() {
            let size = ConfigureWindowAux::new().width(width).height(height);
            self.0.configure_window(window.parent, &size).expect("the X server is there");
            self.sync();
            window.size = [width, height];
        }
    }

    /// Such as `mousemove 10 20 click 1`.
    pub fn input(&self, commands: &str) {
        run("xdotool", &commands.split(' ').collect::<Vec<_>>());
    }

    pub fn capture(&self, window: &Window, path: &Path) {
        let crop = format!("{}x{}+0+0", window.size[0], window.size[1]);
        run(
            "import",
            &["-silent", "-window", "root", "-crop", &crop, "-strip", &path.to_string_lossy()],
        );
    }
}
