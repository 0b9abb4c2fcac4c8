"""Mirrored and scaled instances, whose operator OCCT reads as a plain rigid move."""

from typing import Any

import numpy as np
from OCP.StepGeom import StepGeom_CartesianTransformationOperator3d
from OCP.StepRepr import StepRepr_RepresentationRelationshipWithTransformation
from OCP.StepShape import StepShape_ContextDependentShapeRepresentation

from masp_cad.model.directions import Vector

from .entities import entities_of


def instance_scales(model: Any) -> dict[str, Vector]:
    """By instance tag, the factors along its own x, y and z that OCCT leaves out."""
    scales = {}
    for placement in entities_of(model, StepShape_ContextDependentShapeRepresentation):
        relation, shape = placement.RepresentationRelation(), placement.RepresentedProductRelation()
        if shape and isinstance(relation, StepRepr_RepresentationRelationshipWithTransformation):
            operator = relation.TransformationOperator().Value()
            usage = shape.Definition().ProductDefinitionRelationship()
            if usage and isinstance(operator, StepGeom_CartesianTransformationOperator3d):
                scales[usage.Id().ToCString()] = _factors(operator)
    return scales


def _factors(operator: Any) -> Vector:
    """OCCT takes the first and third axes, and makes the second right-handed."""
    scale = operator.Scale() if operator.HasScale() and operator.Scale() > 0 else 1.0
    axes = np.eye(3)
    for row, axis in enumerate((operator.Axis1(), operator.Axis2(), operator.Axis3())):
        if axis and axis.NbDirectionRatios() == 3:
            axes[row] = [axis.DirectionRatiosValue(index) for index in (1, 2, 3)]
    mirrored = operator.HasAxis2() and np.linalg.det(axes) < 0
    return scale, -scale if mirrored else scale, scale
