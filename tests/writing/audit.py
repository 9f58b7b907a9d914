"""openxml-audit's findings on a file."""

from openxml_audit import FileFormat, OpenXmlValidator


def findings(path):
    result = OpenXmlValidator(file_format=FileFormat.MICROSOFT_365).validate(path)
    return [str(error) for error in result.errors]
