"""The `export` stage of a board with channels: the fabrication files, which wait on every channel's findings."""

from collections.abc import Mapping, Sequence

from rfa.antenna.channel import Illumination
from rfa.layout.board import Geometry
from rfa.spec.channels import lead_index
from rfa.spec.models.spec import Spec
from rfa.stages import export
from rfa.stages.stage import Stage


def run(
    specs: Sequence[Spec],
    spec: Spec,
    files: Mapping[str, bytes],
    illumination: Sequence[Illumination],
    geometry: Sequence[Geometry],
) -> export.Export:
    lead = lead_index(spec)
    mounts = []
    for channel, own_spec, own_illumination in zip(spec.channels, specs, illumination, strict=True):
        mounts += export.feed_mounts(own_spec, own_illumination, channel.name)
    return export.exported(specs[lead], files, geometry[lead], mounts)


STAGE = Stage((*export.STAGE.reads, "channels.design", "channels.name"), run)
