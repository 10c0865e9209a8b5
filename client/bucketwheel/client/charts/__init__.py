"""The time-space diagram of a schedule."""

from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.extras import require_extra
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

__all__ = ["Chart"]


class Chart:
    """Position against time: for each pad where there is stacking or stock, and else for each rail.

    A notebook shows it as a picture.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._scene = scene_of(instance, schedule)

    def svg(self) -> str:
        """The chart as an SVG document. The same schedule always gives the same text."""
        require_extra("charts")
        # Imported late: Matplotlib takes longer to load than most solves take to run.
        from bucketwheel.client.charts.export import export_svg

        return export_svg(self._scene)

    def png(self) -> bytes:
        """The chart as a PNG image."""
        require_extra("charts")
        from bucketwheel.client.charts.export import export_png

        return export_png(self._scene)

    def pdf(self) -> bytes:
        """The chart as a PDF document, in which a long plan has several pages."""
        require_extra("charts")
        from bucketwheel.client.charts.export import export_pdf

        return export_pdf(self._scene)

    def _repr_svg_(self) -> str:
        return self.svg()
