//! The audio thread's side of an active plugin.

use crate::Song;
use crate::host::Host;
use crate::signal::Stereo;
use clack_host::events::event_types::{NoteOnEvent, ParamModEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use std::ops::Range;

/// Parameters go by the host's id, and values are CLAP's: 0 to 1, or the index of a choice.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Set(u32, f64),
    Modulate(u32, f64),
    Note(u16, f64),
}

/// What the plugin sent to the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sent {
    Begin(u32),
    Set(u32, f64),
    End(u32),
}

pub(crate) struct Player {
    pub processor: StartedPluginAudioProcessor<Host>,
    rate_hz: f64,
    ports: [AudioPorts; 2],
    events: [EventBuffer; 2],
    scratch: [Stereo; 2],
}

impl Player {
    pub fn new(processor: StartedPluginAudioProcessor<Host>, rate_hz: f64) -> Self {
        let ports = [0; 2].map(|_| AudioPorts::with_capacity(4, 2));
        Self { processor, rate_hz, ports, events: Default::default(), scratch: Default::default() }
    }

    /// One call, which replaces these frames of `audio`.
    pub fn process(
        &mut self,
        song: &Song,
        audio: &mut Stereo,
        frames: Range<usize>,
        record: &mut Vec<Sent>,
    ) {
        self.queue(song, &frames);
        let Self {
            processor,
            ports: [input_ports, output_ports],
            events: [queued, sent],
            scratch,
            ..
        } = self;
        for (copies, source) in scratch.iter_mut().zip([Some(&*audio), song.sidechain.as_ref()]) {
            for (copy, channel) in copies.iter_mut().zip(source.into_iter().flatten()) {
                copy.clear();
                copy.extend(channel.get(frames.clone()).unwrap_or_default());
            }
        }
        let channels = 2 - usize::from(audio[1].is_empty());
        let inputs =
            scratch.iter_mut().take(1 + usize::from(song.sidechain.is_some())).map(|port| {
                AudioPortBuffer {
                    latency: 0,
                    channels: AudioPortBufferType::f32_input_only(
                        port.iter_mut().take(channels).map(InputChannel::variable),
                    ),
                }
            });
        let inputs = input_ports.with_input_buffers(inputs);
        let outputs = audio.iter_mut().take(channels).map(|channel| &mut channel[frames.clone()]);
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(outputs),
        }]);
        let mut raw =
            [0, 1].map(|port| inputs.as_raw_buffers()[port.min(inputs.as_raw_buffers().len() - 1)]);
        if song.in_place {
            raw[0].data32 = outputs.as_raw_buffers()[0].data32;
        }
        // SAFETY: The pointers are those of `inputs` and `outputs`, which outlive the call. Without
        // a sidechain the second entry repeats the first, so a plugin that reads it is found out.
        let inputs = unsafe {
            InputAudioBuffers::from_raw_buffers(
                &raw[..inputs.port_count() as usize],
                frames.len() as u32,
            )
        };
        let transport = song.position(frames.start, self.rate_hz).map(|it| it.event(0));
        let status = processor.process(
            &inputs,
            &mut outputs,
            &queued.as_input(),
            &mut sent.as_output(),
            None,
            transport.as_ref(),
        );
        status.expect("it processes");
        record.extend(sent.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(it) => Some(Sent::Begin(it.param_id()?.get())),
            CoreEventSpace::ParamValue(it) => Some(Sent::Set(it.param_id()?.get(), it.value())),
            CoreEventSpace::ParamGestureEnd(it) => Some(Sent::End(it.param_id()?.get())),
            _ => None,
        }));
    }

    fn queue(&mut self, song: &Song, frames: &Range<usize>) {
        self.events.iter_mut().for_each(EventBuffer::clear);
        let queued = &mut self.events[0];
        let mut cues =
            song.cues.iter().filter(|cue| frames.start < cue.0 && cue.0 < frames.end).peekable();
        let first = song.events.partition_point(|event| event.0 < frames.start);
        let events = song.events[first..].iter().take_while(|event| event.0 < frames.end);
        for event in events.map(Some).chain([None]) {
            while let Some((frame, cue)) =
                cues.next_if(|cue| event.is_none_or(|event| cue.0 <= event.0))
            {
                queued.push(&cue.event((frame - frames.start) as u32));
            }
            let (Some(&(frame, event)), all) = (event, Pckn::match_all()) else { break };
            let time = (frame - frames.start) as u32;
            match event {
                Event::Set(id, value) => {
                    queued.push(&ParamValueEvent::new(time, ClapId::new(id), all, value))
                }
                Event::Modulate(id, by) => {
                    queued.push(&ParamModEvent::new(time, ClapId::new(id), all, by))
                }
                Event::Note(key, velocity) => {
                    queued.push(&NoteOnEvent::new(time, Pckn::new(0u16, 0u16, key, 0u32), velocity))
                }
            }
        }
    }
}
