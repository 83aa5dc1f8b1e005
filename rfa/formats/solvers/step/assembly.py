"""A STEP file's frame: its header and units, and named parts of one colour each, placed in one assembly."""

from collections.abc import Sequence

from rfa.base.version import VERSION
from rfa.formats.solvers.step.entities import Entities, listed, real, string

Colour = tuple[float, float, float]

_ORIGIN = (0.0, 0.0, 0.0)
_TOLERANCE_MM = 1e-6


class Assembly:
    def __init__(self, name: str) -> None:
        self.entities = Entities()
        self._name = name
        self._application = self.entities.add(
            "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
        )
        self.entities.add(
            f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{self._application})"
        )
        self._context = self._geometric_context()
        self._parts: list[tuple[str, str, str, str]] = []  # name, definition, shape, and place in the assembly
        self._styled: list[str] = []

    def add_part(self, name: str, description: str, solids: Sequence[str], colour: Colour, place: str = "") -> None:
        """`place` is the placement of the part's own axes, if they are not the assembly's."""
        origin = self.entities.placement(_ORIGIN)
        shape = self.entities.add(
            f"ADVANCED_BREP_SHAPE_REPRESENTATION({string(name)},{listed([origin, *solids])},{self._context})"
        )
        self._parts.append((name, self._product(name, description, shape), shape, place or origin))
        style = self._style(colour)
        self._styled += [self.entities.add(f"STYLED_ITEM('',({style}),{solid})") for solid in solids]

    def finish(self) -> bytes:
        add, origin = self.entities.add, self.entities.placement(_ORIGIN)
        places = dict.fromkeys([origin, *(place for *_, place in self._parts)])
        whole_shape = add(f"SHAPE_REPRESENTATION('',{listed(places)},{self._context})")
        whole = self._product(self._name, "", whole_shape)
        for number, (name, definition, shape, place) in enumerate(self._parts, start=1):
            usage = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{string(name)},'',{whole},{definition},$)")
            move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{origin},{place})")
            relation = add(
                f"(REPRESENTATION_RELATIONSHIP('','',{shape},{whole_shape})"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})SHAPE_REPRESENTATION_RELATIONSHIP())"
            )
            usage_shape = add(f"PRODUCT_DEFINITION_SHAPE('','',{usage})")
            add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{usage_shape})")
        styled = "(\n" + ",\n".join(self._styled) + ")"
        add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{styled},{self._context})")
        return "".join([self._header(), *self.entities.lines, "ENDSEC;\nEND-ISO-10303-21;\n"]).encode("ascii")

    def _header(self) -> str:
        """It has no date, so that one spec gives the same bytes."""
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('a printed reflectarray, in mm'),'2;1');\n"
            f"FILE_NAME({string(self._name)},'',(''),(''),'rfa {VERSION}','rfa {VERSION}','');\n"
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n"
        )

    def _geometric_context(self) -> str:
        add = self.entities.add
        mm = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        radian = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        steradian = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
        tolerance = add(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(_TOLERANCE_MM)}),{mm},'distance_accuracy_value','')"
        )
        return add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({tolerance}))"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({mm},{radian},{steradian}))REPRESENTATION_CONTEXT('',''))"
        )

    def _product(self, name: str, description: str, shape: str) -> str:
        """Return the definition of a product that has this shape."""
        add, shared = self.entities.add, self.entities.shared
        discipline = shared(f"PRODUCT_CONTEXT('',{self._application},'mechanical')")
        stage = shared(f"PRODUCT_DEFINITION_CONTEXT('part definition',{self._application},'design')")
        product = add(f"PRODUCT({string(name)},{string(name)},{string(description)},({discipline}))")
        add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = add(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
        definition_shape = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        add(f"SHAPE_DEFINITION_REPRESENTATION({definition_shape},{shape})")
        return definition

    def _style(self, colour: Colour) -> str:
        reference = self.entities.shared(f"COLOUR_RGB('',{','.join(map(real, colour))})")
        for wrapper in (
            "FILL_AREA_STYLE_COLOUR('',{})",
            "FILL_AREA_STYLE('',({}))",
            "SURFACE_STYLE_FILL_AREA({})",
            "SURFACE_SIDE_STYLE('',({}))",
            "SURFACE_STYLE_USAGE(.BOTH.,{})",
            "PRESENTATION_STYLE_ASSIGNMENT(({}))",
        ):
            reference = self.entities.shared(wrapper.format(reference))
        return reference
