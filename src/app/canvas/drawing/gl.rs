//! Meshes in OpenGL buffers, each uploaded once.
//!
//! Safety: all calls are made inside egui's paint callback, where the context is current, with
//! objects that this context made. egui restores its own state afterwards.

use std::sync::{Arc, Weak};

use eframe::egui_glow::ShaderVersion;
use eframe::glow::{self, HasContext};
use egui::PaintCallbackInfo;
use rustc_hash::FxHashMap;

use crate::base::{Error, Result};
use crate::geometry::{Affine, Rect};
use crate::render::{Mesh, TileMesh, Vertex};

const POSITION: u32 = 0;
const COLOR: u32 = 1;

const VERTEX_SHADER: &str = "
uniform vec4 placement;
INPUT vec2 position;
INPUT vec4 color;
OUTPUT vec4 shade;
void main() {
    gl_Position = vec4(position * placement.xy + placement.zw, 0.0, 1.0);
    shade = vec4(color.rgb * color.a, color.a);
}";

/// A scissor alone would do, but with multisampling some drivers let it through half a pixel more,
/// and translucent paint then shows the tiles' seams.
const FRAGMENT_SHADER: &str = "
uniform vec4 clip;
void main() {
    if (any(lessThan(gl_FragCoord.xy, clip.xy)) || any(greaterThanEqual(gl_FragCoord.xy, clip.zw))) discard;
    PIXEL = shade;
}";

const PRECISION: &str = "
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#else
precision mediump float;
#endif
";

struct Buffers {
    /// The buffers go when the mesh has gone. Until then this keeps its address from being reused.
    mesh: Weak<Mesh>,
    vertices: glow::Buffer,
    indices: glow::Buffer,
}

pub struct Renderer {
    program: glow::Program,
    placement: Option<glow::UniformLocation>,
    clip: Option<glow::UniformLocation>,
    /// OpenGL 2 has no vertex arrays, and needs none.
    vertex_array: Option<glow::VertexArray>,
    /// By the address of the mesh.
    buffers: FxHashMap<usize, Buffers>,
}

impl Renderer {
    pub fn new(gl: &glow::Context) -> Result<Self> {
        let refused = |cause: String| Error::new(cause).at("the graphics driver cannot draw the canvas");
        let program = link(gl).map_err(refused)?;
        // SAFETY: see the module.
        unsafe {
            let vertex_array = (gl.version().major >= 3).then(|| gl.create_vertex_array());
            Ok(Self {
                program,
                placement: gl.get_uniform_location(program, "placement"),
                clip: gl.get_uniform_location(program, "clip"),
                vertex_array: vertex_array.transpose().map_err(refused)?,
                buffers: FxHashMap::default(),
            })
        }
    }

    /// `pixels_from_doc` leads to the window's pixels, y down.
    pub fn draw(&mut self, gl: &glow::Context, info: &PaintCallbackInfo, pixels_from_doc: Affine, pieces: &[TileMesh]) {
        let [width, height] = info.screen_size_px.map(f64::from);
        let window_from_doc = Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, height]) * pixels_from_doc;
        let device_from_doc = Affine::new([2.0 / width, 0.0, 0.0, 2.0 / height, -1.0, -1.0]) * window_from_doc;
        let clip = info.clip_rect_in_pixels();
        let [x, y, w, h] = [clip.left_px, clip.from_bottom_px, clip.width_px, clip.height_px].map(f64::from);
        let canvas = Rect::new(x, y, x + w, y + h);
        let stride = size_of::<Vertex>() as i32;

        // SAFETY: see the module. A mesh's indices all lie within its vertices.
        unsafe {
            gl.viewport(0, 0, width as i32, height as i32);
            gl.use_program(Some(self.program));
            if self.vertex_array.is_some() {
                gl.bind_vertex_array(self.vertex_array);
            }
            gl.enable_vertex_attrib_array(POSITION);
            gl.enable_vertex_attrib_array(COLOR);
            for piece in pieces.iter().filter(|piece| !piece.mesh.indices.is_empty()) {
                let clip = window_from_doc.transform_rect_bbox(piece.clip).round().intersect(canvas);
                if clip.is_zero_area() || self.bind(gl, &piece.mesh).is_err() {
                    continue;
                }
                let scissor = clip.inflate(1.0, 1.0);
                gl.scissor(scissor.x0 as i32, scissor.y0 as i32, scissor.width() as i32, scissor.height() as i32);
                gl.uniform_4_f32(self.clip.as_ref(), clip.x0 as f32, clip.y0 as f32, clip.x1 as f32, clip.y1 as f32);
                let [sx, _, _, sy, dx, dy] = (device_from_doc * piece.doc_from_mesh).as_coeffs().map(|c| c as f32);
                gl.uniform_4_f32(self.placement.as_ref(), sx, sy, dx, dy);
                gl.vertex_attrib_pointer_f32(POSITION, 2, glow::FLOAT, false, stride, 0);
                let offset = std::mem::offset_of!(Vertex, color) as i32;
                gl.vertex_attrib_pointer_f32(COLOR, 4, glow::UNSIGNED_BYTE, true, stride, offset);
                gl.draw_elements(glow::TRIANGLES, piece.mesh.indices.len() as i32, glow::UNSIGNED_INT, 0);
            }
            for (_, unused) in self.buffers.extract_if(|_, buffers| buffers.mesh.strong_count() == 0) {
                gl.delete_buffer(unused.vertices);
                gl.delete_buffer(unused.indices);
            }
        }
    }

    /// Binds a mesh's buffers, filling them first if it is new.
    fn bind(&mut self, gl: &glow::Context, mesh: &Arc<Mesh>) -> Result<(), String> {
        let address = Arc::as_ptr(mesh).addr();
        let is_new = !self.buffers.contains_key(&address);
        // SAFETY: see the module.
        unsafe {
            if is_new {
                let (vertices, indices) = (gl.create_buffer()?, gl.create_buffer()?);
                self.buffers.insert(address, Buffers { mesh: Arc::downgrade(mesh), vertices, indices });
            }
            let buffers = &self.buffers[&address];
            for (target, buffer, bytes) in [
                (glow::ARRAY_BUFFER, buffers.vertices, bytemuck::cast_slice(&mesh.vertices)),
                (glow::ELEMENT_ARRAY_BUFFER, buffers.indices, bytemuck::cast_slice(&mesh.indices)),
            ] {
                gl.bind_buffer(target, Some(buffer));
                if is_new {
                    gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
                }
            }
        }
        Ok(())
    }
}

/// Compiles the shaders in the dialect that the driver speaks.
fn link(gl: &glow::Context) -> Result<glow::Program, String> {
    let version = ShaderVersion::get(gl);
    let precision = if version.is_embedded() { PRECISION } else { "" };
    let (vertex_words, fragment_words) = if version.is_new_shader_interface() {
        ("#define INPUT in\n#define OUTPUT out", "in vec4 shade;\nout vec4 PIXEL;")
    } else {
        ("#define INPUT attribute\n#define OUTPUT varying", "varying vec4 shade;\n#define PIXEL gl_FragColor")
    };
    let head = version.version_declaration();
    // SAFETY: see the module.
    unsafe {
        let program = gl.create_program()?;
        for (kind, source) in [
            (glow::VERTEX_SHADER, format!("{head}{vertex_words}{VERTEX_SHADER}")),
            (glow::FRAGMENT_SHADER, format!("{head}{precision}{fragment_words}{FRAGMENT_SHADER}")),
        ] {
            let shader = gl.create_shader(kind)?;
            gl.shader_source(shader, &source);
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader));
            }
            gl.attach_shader(program, shader);
            gl.delete_shader(shader);
        }
        gl.bind_attrib_location(program, POSITION, "position");
        gl.bind_attrib_location(program, COLOR, "color");
        gl.link_program(program);
        if gl.get_program_link_status(program) { Ok(program) } else { Err(gl.get_program_info_log(program)) }
    }
}
