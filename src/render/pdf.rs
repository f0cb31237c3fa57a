//! From SVG to PDF, with real text in the embedded font.
//!
//! krilla writes the file. Its own SVG converter would bring a second, older resvg, and our
//! pictures need only paths and text in plain colours.

use krilla::color::rgb;
use krilla::configure::{ConfigurationBuilder, PdfVersion};
use krilla::geom::{PathBuilder, Point, Transform};
use krilla::num::NormalizedF32;
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineCap, LineJoin, Paint, Stroke, StrokeDash};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph};
use krilla::{Document, SerializeSettings};
use resvg::tiny_skia::PathSegment;
use resvg::usvg;

use super::raster::{BOLD, RenderError, parse};
use super::text::font_data;

const POINTS_PER_PIXEL: f32 = 0.75;

pub(super) fn pdf(svg: &str) -> Result<Vec<u8>, RenderError> {
    let tree = parse(svg)?;
    let [width, height] = [tree.size().width(), tree.size().height()];
    let settings = PageSettings::from_wh(width * POINTS_PER_PIXEL, height * POINTS_PER_PIXEL)
        .ok_or_else(|| RenderError::new("the picture is empty"))?;
    // pdfTeX warns of a figure whose version is above its own.
    let configuration = ConfigurationBuilder::new().with_version(PdfVersion::Pdf14);
    let mut document = Document::new_with(SerializeSettings {
        configuration: configuration.finish().expect("no standard is asked for"),
        enable_tagging: false,
        ..SerializeSettings::default()
    });
    let mut page = document.start_page_with(settings);
    let mut painter = Painter {
        surface: page.surface(),
        fonts: [false, true]
            .map(|bold| Font::new(font_data(bold).into(), 0).expect("the embedded font is sound")),
    };
    let scale = Transform::from_scale(POINTS_PER_PIXEL, POINTS_PER_PIXEL);
    painter.surface.push_transform(&scale);
    painter.group(tree.root());
    painter.surface.pop();
    drop(painter);
    page.finish();
    (document.finish()).map_err(|cause| RenderError::new(format!("{cause:?}")))
}

struct Painter<'a> {
    surface: Surface<'a>,
    /// The regular one and the bold one.
    fonts: [Font; 2],
}

impl Painter<'_> {
    fn group(&mut self, group: &usvg::Group) {
        let t = group.transform();
        (self.surface).push_transform(&Transform::from_row(t.sx, t.ky, t.kx, t.sy, t.tx, t.ty));
        for node in group.children() {
            match node {
                usvg::Node::Group(inner) => self.group(inner),
                usvg::Node::Path(path) => self.path(path),
                usvg::Node::Text(text) => text.layouted().iter().for_each(|span| self.span(span)),
                usvg::Node::Image(_) => {}
            }
        }
        self.surface.pop();
    }

    fn path(&mut self, path: &usvg::Path) {
        let mut builder = PathBuilder::new();
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(to) => builder.move_to(to.x, to.y),
                PathSegment::LineTo(to) => builder.line_to(to.x, to.y),
                PathSegment::QuadTo(a, to) => builder.quad_to(a.x, a.y, to.x, to.y),
                PathSegment::CubicTo(a, b, to) => builder.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
                PathSegment::Close => builder.close(),
            }
        }
        if let Some(outline) = builder.finish()
            && self.choose(path.fill(), path.stroke())
        {
            self.surface.draw_path(&outline);
        }
    }

    /// A span is written as one run, so that a viewer finds whole words in it.
    fn span(&mut self, span: &usvg::layout::Span) {
        let placed = &span.positioned_glyphs;
        let Some(first) = placed.first() else {
            return;
        };
        let (origin, size) = (first.transform(), span.font_size.get());
        let mut text = String::new();
        let mut glyphs = Vec::new();
        for (index, glyph) in placed.iter().enumerate() {
            let at = glyph.transform();
            let next = placed.get(index + 1).map_or(at, |next| next.transform());
            let range = text.len()..text.len() + glyph.text.len();
            text += &glyph.text;
            let [advance, rise] = [next.tx - at.tx, origin.ty - at.ty].map(|by| by / size);
            let id = GlyphId::new(glyph.id.0);
            glyphs.push(KrillaGlyph::new(id, advance, 0.0, rise, 0.0, range, None));
        }
        let start = Point::from_xy(origin.tx, origin.ty);
        // A halo is drawn as outlines, or its text would be there twice.
        for (fill, halo) in [(None, span.stroke.as_ref()), (span.fill.as_ref(), None)] {
            if self.choose(fill, halo) {
                let font = self.fonts[usize::from(first.font == BOLD)].clone();
                (self.surface).draw_glyphs(start, &glyphs, font, &text, size, halo.is_some());
            }
        }
    }

    /// Takes up the paints, and says whether there is any.
    fn choose(&mut self, fill: Option<&usvg::Fill>, stroke: Option<&usvg::Stroke>) -> bool {
        let fill = fill.filter(|fill| fill.opacity().get() > 0.0);
        self.surface.set_fill(fill.map(|fill| Fill {
            paint: paint(fill.paint()),
            opacity: opacity(fill.opacity()),
            ..Fill::default()
        }));
        self.surface.set_stroke(stroke.map(|stroke| Stroke {
            paint: paint(stroke.paint()),
            opacity: opacity(stroke.opacity()),
            width: stroke.width().get(),
            miter_limit: stroke.miterlimit().get(),
            line_cap: match stroke.linecap() {
                usvg::LineCap::Butt => LineCap::Butt,
                usvg::LineCap::Round => LineCap::Round,
                usvg::LineCap::Square => LineCap::Square,
            },
            line_join: match stroke.linejoin() {
                usvg::LineJoin::Round => LineJoin::Round,
                _ => LineJoin::Miter,
            },
            dash: stroke.dasharray().map(|array| StrokeDash {
                array: array.to_vec(),
                offset: stroke.dashoffset(),
            }),
        }));
        fill.is_some() || stroke.is_some()
    }
}

fn paint(paint: &usvg::Paint) -> Paint {
    match paint {
        usvg::Paint::Color(own) => rgb::Color::new(own.red, own.green, own.blue).into(),
        _ => rgb::Color::black().into(),
    }
}

fn opacity(opacity: usvg::Opacity) -> NormalizedF32 {
    NormalizedF32::new(opacity.get()).unwrap_or(NormalizedF32::ONE)
}
