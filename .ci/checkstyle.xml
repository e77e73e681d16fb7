<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN" "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout is the formatter's job. These are the rules that it cannot enforce. -->
<module name="Checker">
  <module name="FileLength">
    <property name="max" value="400" />
  </module>
  <module name="TreeWalker">
    <module name="AvoidStarImport" />
    <module name="UnusedImports" />
    <module name="RedundantImport" />
    <module name="IllegalImport">
      <property name="illegalPkgs" value="org.mockito, org.easymock, sun" />
    </module>
    <module name="PackageName">
      <property name="format" value="^(?!.*\.(util|common)\b)[a-z]+(\.[a-z][a-z0-9]*)*$" />
    </module>
    <module name="TypeName" />
    <module name="MethodName" />
    <module name="MemberName" />
    <module name="ParameterName" />
    <module name="ConstantName" />
    <module name="LocalVariableName" />
    <module name="NeedBraces" />
    <module name="EmptyCatchBlock" />
    <module name="EqualsHashCode" />
    <module name="FallThrough" />
    <module name="ModifierOrder" />
    <module name="OneTopLevelClass" />
    <module name="SimplifyBooleanExpression" />
    <module name="StringLiteralEquality" />
    <module name="MethodLength">
      <property name="max" value="70" />
    </module>
  </module>
</module>
