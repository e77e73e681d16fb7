package io.bidlake.cli;

import io.bidlake.lake.Acceptable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.Stack;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** For the commands that may ask before they go on. */
final class AcceptOption {
    private static final String ALL = "all";

    @Option(
            names = "--accept",
            split = ",",
            paramLabel = "WHAT",
            preprocessor = MayStandAlone.class,
            converter = Word.class,
            description =
                    "Go ahead with what a refusal has named: correction, unpriced, no-advertiser, rejected, stale-rates, no-details, deletion, unbilled or held. By itself, with all but held.")
    private List<String> named = new ArrayList<>();

    /** So that the month in {@code close --accept 2030-01} is not taken for its value. */
    static final class MayStandAlone implements IParameterPreprocessor {
        @Override
        public boolean preprocess(Stack<String> rest, CommandSpec command, ArgSpec option, Map<String, Object> info) {
            if (!"=".equals(info.get("separator"))
                    && (rest.isEmpty() || find(rest.peek().split(",", -1)[0]).isEmpty())) {
                rest.push(ALL);
            }
            return false;
        }
    }

    static final class Word implements ITypeConverter<String> {
        @Override
        public String convert(String word) {
            if (!word.equals(ALL) && find(word).isEmpty()) {
                throw new TypeConversionException(word + " is none of "
                        + Stream.of(Acceptable.values()).map(Acceptable::word).toList());
            }
            return word;
        }
    }

    private static Optional<Acceptable> find(String word) {
        return Stream.of(Acceptable.values())
                .filter(each -> each.word().equals(word))
                .findFirst();
    }

    Set<Acceptable> accepted() {
        return Stream.of(Acceptable.values())
                .filter(each -> named.contains(each.word()) || (named.contains(ALL) && each != Acceptable.HELD))
                .collect(Collectors.toSet());
    }

    boolean ofCorrections() {
        return accepted().contains(Acceptable.CORRECTION);
    }
}
