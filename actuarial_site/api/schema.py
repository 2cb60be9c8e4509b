"""What the OpenAPI document cannot learn from the serializers."""

from typing import Any

from pydantic import BaseModel

from actuarial_site import intake
from actuarial_site.core import registry

REFERENCE = "#/components/schemas/"
STRING = {"type": "string"}
ERROR = {
    "type": "object",
    "properties": {
        "error": {
            "type": "object",
            "properties": {
                "code": STRING,
                "message": STRING,
                "details": {"type": "array", "items": {"$ref": f"{REFERENCE}Problem"}},
            },
        }
    },
}


def add_shared_shapes(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """The error of every route, the mapping, and each analysis's parameters."""
    schemas = result["components"]["schemas"]
    models: dict[str, type[BaseModel]] = {
        f"{key}.params": each.params for key, each in registry.analyses().items()
    }
    launchable = [{"$ref": f"{REFERENCE}{name}"} for name in models]
    models["Mapping"] = intake.Mapping
    for name, model in models.items():
        schema = model.model_json_schema(ref_template=f"{REFERENCE}{name}.{{model}}")
        schemas |= {f"{name}.{part}": each for part, each in schema.pop("$defs", {}).items()}
        schemas[name] = {**schema, "title": name}
    schemas["Error"] = ERROR
    schemas["LaunchRequest"]["properties"]["params"] = {"anyOf": launchable}
    error = {"application/json": {"schema": {"$ref": f"{REFERENCE}Error"}}}
    for path in result["paths"].values():
        for operation in path.values():
            operation["responses"]["4XX"] = {"description": "What to mend.", "content": error}
    return result
