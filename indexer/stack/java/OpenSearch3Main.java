import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.opensearch.Version;
import org.opensearch.common.settings.Settings;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.plugins.PluginInfo;
import org.opensearch.transport.Netty4ModulePlugin;

/** As OpenSearchMain. From version 3, a plugin on the class path needs a description. */
public class OpenSearch3Main extends Node {
    private static final String HTTP = Netty4ModulePlugin.class.getName();

    OpenSearch3Main(Settings settings) {
        super(
            InternalSettingsPreparer.prepareEnvironment(settings, Map.of(), Path.of("config"), () -> "ldindex"),
            List.of(new PluginInfo(HTTP, "", "", Version.CURRENT, "21", HTTP, null, List.of(), false)),
            true);
    }

    public static void main(String[] arguments) throws Exception {
        Settings.Builder settings = Settings.builder();
        for (String argument : arguments) {
            String[] pair = argument.split("=", 2);
            settings.put(pair[0], pair[1]);
        }
        new OpenSearch3Main(settings.build()).start();
        Thread.currentThread().join();
    }
}
