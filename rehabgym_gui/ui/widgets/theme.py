"""Light and dark colours, for widgets and charts alike."""

from dataclasses import asdict, dataclass
from importlib import resources
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

# Okabe and Ito's colour-blind safe set, then two of Tol's. Bars carry labels, so the colours may repeat.
_SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#7766cc")


@dataclass(frozen=True)
class Theme:
    window: str
    surface: str
    text: str
    muted: str
    line: str
    accent: str
    on_accent: str
    tint: str
    good: str
    bad: str
    notice: str

    def series(self, index: int) -> QColor:
        return QColor(_SERIES[index % len(_SERIES)])

    def fill(self, index: int, strength: float = 0.42) -> QColor:
        """Return a series' colour blended with the surface colour, so that text stays legible on it."""
        ink, paper = self.series(index), QColor(self.surface)
        pairs = ((ink.red(), paper.red()), (ink.green(), paper.green()), (ink.blue(), paper.blue()))
        red, green, blue = (round(a * strength + b * (1 - strength)) for a, b in pairs)
        return QColor(red, green, blue)


# fmt: off
LIGHT = Theme("#f3f5f7", "#ffffff", "#1b2430", "#586474", "#d3d9e0", "#0b63b6", "#ffffff", "#e1eefb",
              "#1a7443", "#b3261e", "#fff3d1")
DARK = Theme("#1b1f24", "#252a31", "#e9edf2", "#a4afbc", "#414a55", "#6cb4f5", "#0c1a27", "#28415a",
             "#6fd39b", "#ff9a90", "#4a3f1c")
PAPER = Theme("#ffffff", "#ffffff", "#000000", "#333333", "#cccccc", "#000000", "#ffffff", "#ffffff",
              "#000000", "#000000", "#ffffff")
# fmt: on


def current() -> Theme:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def follow_system(app: QApplication) -> None:
    app.setStyle("Fusion")
    hints = app.styleHints()

    def update() -> None:
        apply(app, DARK if hints.colorScheme() == Qt.ColorScheme.Dark else LIGHT)

    hints.colorSchemeChanged.connect(update)
    update()


def apply(app: QApplication, theme: Theme) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.surface), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    colours = dict.fromkeys(texts, theme.text) | {
        role.Base: theme.surface,
        role.AlternateBase: theme.window,
        role.ToolTipBase: theme.surface,
        role.PlaceholderText: theme.muted,
        role.Highlight: theme.tint,
        role.Accent: theme.accent,
        role.Link: theme.accent,
    }
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    app.setPalette(palette)
    sheet = resources.files("resources").joinpath("style.qss").read_text(encoding="utf-8")
    app.setStyleSheet(Template(sheet).substitute(asdict(theme)))
