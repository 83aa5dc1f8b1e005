"""`[element]` for the families with several dimensions. One that is not given is a share of the period."""

import math
from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rfa.base.codes.families import NO_ROOM_INSIDE
from rfa.base.diagnostics import RfaError
from rfa.elements.cross_loops import CrossLoops
from rfa.elements.dipoles import Dipoles
from rfa.elements.phoenix import Phoenix
from rfa.elements.split_rings import SplitRing, SplitRings
from rfa.elements.stubs import StubPatch
from rfa.spec.models.element_base import CellSetting, SweptElement
from rfa.spec.models.fields import Number, Positive, Whole
from rfa.spec.models.outlined_element import OutlinedElement
from rfa.spec.models.per_part import Lengths, each, require_one_each

_OneOrTwo = Annotated[Whole, Field(ge=1, le=2)]
_Ratio = Annotated[Number, Field(ge=0.05, le=20)]
_SplitAngle = Annotated[Number, Field(gt=0, lt=360)]

_MOST_DIPOLES = 9
_DIPOLE_COUNT = 3
_DIPOLE_RATIO = 0.7
_LOOP_SHARE = 1 / 20  # of the period


class SplitRingElement(SweptElement):
    family: Literal["split-ring"]
    """One or two concentric rings, split where the feed's polarization crosses them. The size is the outer diameter.
    The cuts are radial, so the fabrication rules measure a split at the ring's inner edge."""

    count: _OneOrTwo = 1
    """How many rings."""

    splits: _OneOrTwo | tuple[_OneOrTwo, ...] = 2
    """How many splits a ring has: one number, or one for each ring from the outside in. Two lie opposite."""

    width_mm: Lengths | None = None
    """The rings' width: one number, or one for each ring. By default 1/16 of the period."""

    gap_mm: Positive | None = None
    """The gap between two rings. By default 1/16 of the period."""

    split_mm: Lengths | None = None
    """A split's length along the middle of the track: one number, or one for each ring. By default 1/16 of the
    period."""

    split_deg: _SplitAngle | tuple[_SplitAngle, ...] | None = None
    """A split's angle, in place of `split_mm`: one number, or one for each ring."""

    inner_turn_deg: Annotated[Number, Field(ge=-360, le=360)] | None = None
    """The angle from the outer ring's first split to the inner ring's, anticlockwise. By default 180."""

    @property
    def is_polarized(self) -> bool:
        return True

    def plate_bounds(self, cell: CellSetting) -> dict[str, tuple[float, float]]:
        bounds = {}
        if self.split_mm is None and self.split_deg is None:
            for ring, splits in enumerate(each(self.splits, self.count), start=1):
                bounds["split_deg" if self.count == 1 else f"split{ring}_deg"] = 8.0, 260 / splits
        if self.width_mm is None:
            bounds["width_mm"] = min(cell.period_mm) / 40, min(cell.period_mm) / (5 * self.count)
        return bounds

    def usual_dimensions(self, cell: CellSetting) -> dict[str, float]:
        keys = ["width_mm", *["split_mm"] * (self.split_deg is None), *["gap_mm"] * (self.count > 1)]
        return dict.fromkeys(keys, min(cell.period_mm) / 16)

    def to_family(self, cell: CellSetting) -> SplitRings:
        usual_mm = self.usual_dimensions(cell)["width_mm"]
        widths_mm = each(self.width_mm or usual_mm, self.count)
        splits = each(self.splits, self.count)
        splits_mm = each(0.0 if self.split_deg else self.split_mm or usual_mm, self.count)
        splits_deg = each(self.split_deg or 0.0, self.count)
        insets_mm = 0.0, widths_mm[0] + (self.gap_mm or usual_mm)
        outer_deg = 90.0 if cell.along == "y" else 0.0
        places_deg = outer_deg, outer_deg + (180.0 if self.inner_turn_deg is None else self.inner_turn_deg)
        rings = [
            SplitRing(
                inset_mm=insets_mm[ring],
                width_mm=widths_mm[ring],
                splits=splits[ring],
                split_at_rad=math.radians(places_deg[ring]),
                split_mm=splits_mm[ring],
                split_rad=math.radians(splits_deg[ring]),
            )
            for ring in range(self.count)
        ]
        return SplitRings(tuple(rings))

    @model_validator(mode="after")
    def _rings_are_described(self) -> Self:
        for key in ("splits", "width_mm", "split_mm", "split_deg"):
            require_one_each(key, getattr(self, key), self.count, self.count)
        if self.split_mm is not None and self.split_deg is not None:
            raise ValueError("a split has either split_mm or split_deg, and not both")
        if self.count == 1 and self.gap_mm is not None:
            hint = "the opening in a ring is split_mm or split_deg; for two rings write count = 2"
            raise ValueError(f"gap_mm is the gap between two rings, and there is one\nhint: {hint}")
        if self.count == 1 and self.inner_turn_deg is not None:
            raise ValueError("inner_turn_deg turns an inner ring, and there is none\nhint: write count = 2")
        angles_deg = each(self.split_deg or 0.0, self.count)
        for splits, split_deg in zip(each(self.splits, self.count), angles_deg, strict=True):
            if splits * split_deg >= 360:
                raise ValueError(f"{splits} splits of split_deg = {split_deg:g} leave nothing of the ring")
        return self


class DipolesElement(SweptElement):
    family: Literal["dipoles"]
    """Parallel bars along the feed's polarization. Each one's length is its ratio times the size."""

    count: Annotated[Whole, Field(ge=2, le=_MOST_DIPOLES)] | None = None
    """How many bars. By default as many as `ratios`, or 3."""

    ratio: _Ratio | None = None
    """A bar's length over that of the next toward the middle, whose length is the size. Of two bars, the second's
    over the first's. By default 0.7."""

    ratios: Annotated[tuple[_Ratio, ...], Field(min_length=2, max_length=_MOST_DIPOLES)] | None = None
    """Each bar's length over the size, in place of `ratio`: from -y to +y, or from -x to +x for a y-polarized feed."""

    width_mm: Lengths | None = None
    """The bars' width: one number, or one for each bar. By default 1/12 of the period, or less for over five bars."""

    gap_mm: Lengths | None = None
    """The gap from one bar's edge to the next one's: one number, or one for each gap. Its default is the width's."""

    @property
    def is_polarized(self) -> bool:
        return True

    @property
    def bar_count(self) -> int:
        return self.count or len(self.ratios or ()) or _DIPOLE_COUNT

    def plate_bounds(self, cell: CellSetting) -> dict[str, tuple[float, float]]:
        bounds = {"ratio": (0.3, 1.0)} if self.ratio is None and self.ratios is None else {}
        if self.width_mm is None:
            bounds["width_mm"] = cell.across_mm / 40, cell.across_mm / (2 * self.bar_count)
        return bounds

    def usual_dimensions(self, cell: CellSetting) -> dict[str, float]:
        lengths = dict.fromkeys(("width_mm", "gap_mm"), cell.across_mm / max(12, 2 * self.bar_count + 2))
        return lengths if self.ratios else lengths | {"ratio": _DIPOLE_RATIO}

    def to_family(self, cell: CellSetting) -> Dipoles:
        count = self.bar_count
        usual_mm = self.usual_dimensions(cell)["width_mm"]
        steps_out = (0, 1) if count == 2 else [int(abs(bar - (count - 1) / 2)) for bar in range(count)]
        ratios = self.ratios or tuple((self.ratio or _DIPOLE_RATIO) ** steps for steps in steps_out)
        widths_mm, gaps_mm = each(self.width_mm or usual_mm, count), each(self.gap_mm or usual_mm, count - 1)
        return Dipoles(ratios, widths_mm, gaps_mm, cell.along)

    @model_validator(mode="after")
    def _bars_are_described(self) -> Self:
        count = self.bar_count
        if self.ratio is not None and self.ratios is not None:
            raise ValueError("the bars' lengths come from either ratio or ratios, and not both")
        if self.ratios is not None and len(self.ratios) != count:
            raise ValueError(f"count = {count} needs {count} ratios, not {len(self.ratios)}")
        require_one_each("width_mm", self.width_mm, count, count)
        require_one_each("gap_mm", self.gap_mm, count - 1, count)
        return self


class StubPatchElement(SweptElement):
    family: Literal["stub-patch"]
    """A fixed patch with an open stub that bends round it. The size is the stub's length, along its middle.
    A bent stub radiates cross-polarization, the more so on a thick stack."""

    patch_mm: Positive | None = None
    """The patch's side along the feed's polarization. By default the side that resonates at the design frequency."""

    patch_width_mm: Positive | None = None
    """The patch's other side. By default it is square."""

    width_mm: Positive | None = None
    """The stub's width. By default 1/25 of the period."""

    gap_mm: Positive | None = None
    """The gap between the patch and the stub after it bends. By default the stub runs 1/40 of the period inside the
    cell's edge."""

    stubs: _OneOrTwo = 1
    """How many stubs. Two equal ones, on neighbouring sides of a square patch, serve both polarizations."""

    @property
    def is_polarized(self) -> bool:
        return self.stubs == 1

    def plate_bounds(self, cell: CellSetting) -> dict[str, tuple[float, float]]:
        period_mm = min(cell.period_mm)
        bounds = {"patch_mm": (period_mm / 5, 0.7 * period_mm), "gap_mm": (period_mm / 40, period_mm / 6)}
        return {name: ends for name, ends in bounds.items() if getattr(self, name) is None}

    def usual_dimensions(self, cell: CellSetting) -> dict[str, float]:
        family = self.to_family(cell)
        return {"patch_mm": family.length_mm, "width_mm": family.width_mm, "gap_mm": family.gap_mm}

    def to_family(self, cell: CellSetting) -> StubPatch:
        period_mm = min(cell.period_mm)
        length_mm = self.patch_mm or cell.resonant_patch_mm or period_mm / 2
        breadth_mm = self.patch_width_mm or length_mm
        width_mm = self.width_mm or period_mm / 25
        if width_mm >= breadth_mm:
            message = f"a stub {width_mm:g} mm wide is no narrower than the {breadth_mm:.4g} mm side that it leaves"
            raise _no_room("width_mm", message, "narrow the stub")
        beside_mm = min(cell.along_mm - length_mm, cell.across_mm - breadth_mm) / 2
        gap_mm = self.gap_mm or max(beside_mm - width_mm - period_mm / 40, period_mm / 100)
        return StubPatch(length_mm, breadth_mm, width_mm, gap_mm, self.stubs, cell.along)

    @model_validator(mode="after")
    def _two_stubs_need_a_square(self) -> Self:
        if self.stubs == 2 and self.patch_width_mm not in (None, self.patch_mm):
            raise ValueError("with two stubs the patch is square, so patch_width_mm does not apply")
        return self


class CrossLoopElement(SweptElement):
    family: Literal["cross-loop"]
    """One or two concentric loops in the shape of a cross, born as squares. The size is the outer cross's length."""

    count: _OneOrTwo = 1
    """How many loops."""

    width_mm: Lengths | None = None
    """The track's width: one number, or one for each loop from the outside in. By default 1/20 of the period."""

    gap_mm: Positive | None = None
    """The gap between two loops. By default 1/20 of the period."""

    arm_mm: Positive | None = None
    """The outer cross's width across an arm. By default that which leaves a slot 1/10 of the period wide."""

    def usual_dimensions(self, cell: CellSetting) -> dict[str, float]:
        keys = ["width_mm", *["gap_mm"] * (self.count > 1)]
        return dict.fromkeys(keys, _LOOP_SHARE * min(cell.period_mm)) | {"arm_mm": self.to_family(cell).arm_mm}

    def to_family(self, cell: CellSetting) -> CrossLoops:
        usual_mm = _LOOP_SHARE * min(cell.period_mm)
        outer_mm, *inner_mm = each(self.width_mm or usual_mm, self.count)
        bands_mm = [outer_mm, self.gap_mm or usual_mm, *inner_mm] if inner_mm else [outer_mm]
        arm_mm = self.arm_mm or 2 * sum(bands_mm) + 2 * usual_mm
        if arm_mm <= 2 * sum(bands_mm):
            message = f"the tracks take {2 * sum(bands_mm):.4g} mm of an arm {arm_mm:g} mm wide, which leaves no slot"
            raise _no_room("arm_mm", message, 'widen arm_mm or narrow width_mm; a solid one is family = "cross"')
        return CrossLoops(arm_mm, tuple(accumulate(bands_mm, initial=0.0)))

    @model_validator(mode="after")
    def _loops_are_described(self) -> Self:
        require_one_each("width_mm", self.width_mm, self.count, self.count)
        if self.count == 1 and self.gap_mm is not None:
            hint = "the slot inside a loop is arm_mm less twice width_mm; for two loops write count = 2"
            raise ValueError(f"gap_mm is the gap between two loops, and there is one\nhint: {hint}")
        return self


class PhoenixElement(OutlinedElement):
    family: Literal["phoenix"]
    """A ring that leaves a fixed patch and sinks into a fixed frame, so that the sweep ends as it began. The size is
    the ring's outer side or diameter. The phase makes a whole turn if the ring passes its resonance on the way."""

    patch_mm: Positive | None = None
    """The patch's side or diameter, where the sweep starts. By default 1/8 of the period."""

    width_mm: Positive | None = None
    """The moving ring's width. By default 1/10 of the period."""

    outer_mm: Positive | None = None
    """The frame's outer side or diameter. By default 0.95 of the period."""

    frame_mm: Positive | None = None
    """The frame's width. By default 1/20 of the period."""

    def usual_dimensions(self, cell: CellSetting) -> dict[str, float]:
        shares = {"patch_mm": 1 / 8, "width_mm": 1 / 10, "outer_mm": 0.95, "frame_mm": 1 / 20}
        return super().usual_dimensions(cell) | {key: share * self.room_mm(cell) for key, share in shares.items()}

    def to_family(self, cell: CellSetting) -> Phoenix:
        usual = self.usual_dimensions(cell)
        family = Phoenix(
            patch_mm=self.patch_mm or usual["patch_mm"],
            width_mm=self.width_mm or usual["width_mm"],
            outer_mm=self.outer_mm or usual["outer_mm"],
            frame_mm=self.frame_mm or usual["frame_mm"],
            form=self.form(cell),
        )
        if family.patch_mm + 2 * family.width_mm >= family.opening_mm:
            message = (
                f"a ring {family.width_mm:.4g} mm wide has no room to move between the {family.patch_mm:.4g} mm patch "
                f"and the frame, whose opening is {max(family.opening_mm, 0):.4g} mm"
            )
            raise _no_room("patch_mm", message, "lower patch_mm, width_mm or frame_mm, or raise outer_mm")
        return family


def _no_room(key: str, message: str, hint: str) -> RfaError:
    return RfaError(NO_ROOM_INSIDE(message, hint, key=f"element.{key}"))


SHAPED_ELEMENTS = (SplitRingElement, DipolesElement, StubPatchElement, CrossLoopElement, PhoenixElement)
